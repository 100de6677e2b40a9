#pragma once

#include <functional>

#include "core/filtering/covariance.h"
#include "core/filtering/new_landmark.h"
#include "core/filtering/update_options.h"
#include "core/filtering/vehicle.h"

namespace slamscope {

/// A landmark of the joint state. Those born in one frame have the very same anchor, so the
/// covariance holds it once.
struct StateLandmark : LandmarkRecord {
  InverseDepthPoint point;
  int anchor_index = 0;
  int ray_index = 0;
};

/// The vehicle and its landmarks, with their joint covariance (Kobzili and others, eq. 4).
class SlamState {
 public:
  SlamState(const Vehicle& vehicle, MatX covariance)
      : vehicle_(vehicle), covariance_(std::move(covariance)) {}

  const Vehicle& vehicle() const { return vehicle_; }
  const std::vector<StateLandmark>& landmarks() const { return landmarks_; }
  LandmarkRecord& record(int landmark) { return landmarks_[landmark]; }
  const Covariance& covariance() const { return covariance_; }
  Covariance& covariance() { return covariance_; }

  /// `motion` moves the vehicle, and says how that carries its error.
  void predict(const std::function<Transition(Vehicle&)>& motion);
  /// Process noise on the angles of every landmark, for tracks that drift off their points.
  void let_rays_wander(double variance);
  /// Of the landmarks whose depth is a guess. Their doubts keep their proportion.
  void scale_guessed_depths(double factor);
  /// Adds an estimate of the error to the state.
  void correct(const VecX& error, ErrorForm form);

  /// All must have been seen from the current pose by one camera.
  void add(std::span<const NewLandmark> born);
  /// Marginalises the landmarks whose flag is set. The others keep their order.
  void remove(const std::vector<bool>& leaving);

  /// Makes the current position and yaw the reference: their errors, which no measurement can
  /// reveal, get the given variances, and all else keeps its uncertainty relative to them.
  void fix_gauge(double position_variance, double yaw_variance);

  /// N(x): the errors that no camera can see. The columns are a turn of the whole world about its
  /// x, y and z axis, and a change of its scale.
  MatX motions_of_the_world() const;
  /// Of the anchor, then the ray.
  Mat6 covariance_of(const StateLandmark& landmark) const;
  double inverse_depth_sigma(const StateLandmark& landmark) const;
  bool is_finite() const;

 private:
  /// The error of the scale, δs, as a linear function of the error state: the weighted mean of
  /// the landmarks' relative errors in depth.
  VecX scale_error() const;

  Vehicle vehicle_;
  std::vector<StateLandmark> landmarks_;
  Covariance covariance_;
};

}  // namespace slamscope
