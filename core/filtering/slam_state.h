#pragma once

#include <functional>

#include "core/filtering/covariance.h"
#include "core/filtering/new_landmark.h"
#include "core/filtering/self_calibration.h"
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

  /// Its errors follow the vehicle's. Call it before any landmark is added.
  void add_calibration(const SelfCalibrationOptions& options);
  const std::optional<SelfCalibration>& calibration() const { return calibration_; }
  /// How many entries come before the landmarks'.
  int own_size() const { return vehicle_.size() + (calibration_ ? SelfCalibration::kSize : 0); }

  /// Adds to `rows` their derivative by the pose of the body that the camera sees from, which is
  /// the vehicle's but for the calibration.
  template <std::size_t Rows>
  void add_pose_blocks(std::array<SparseRow, Rows>& rows,
                       const Mat<static_cast<int>(Rows), 3>& by_orientation,
                       const Mat<static_cast<int>(Rows), 3>& by_position) const {
    add_block(rows, kOrientation, by_orientation);
    add_block(rows, kPosition, by_position);
    if (!calibration_) return;
    const auto as_pose = SelfCalibration::as_pose_error(vehicle_);
    for (std::size_t i = 0; i < Rows; ++i) {
      const Vec<SelfCalibration::kSize> row = by_orientation.row(i) * as_pose.topRows<3>() +
                                              by_position.row(i) * as_pose.bottomRows<3>();
      rows[i].add(vehicle_.size(), {row[0], 0, 0});
      rows[i].add(vehicle_.size() + 1, row.tail<3>());
    }
  }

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
  std::optional<SelfCalibration> calibration_;
  std::vector<StateLandmark> landmarks_;
  Covariance covariance_;
};

}  // namespace slamscope
