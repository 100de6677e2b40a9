#pragma once

#include "core/estimators/fusion/options.h"
#include "core/estimators/fusion/pose_noise.h"
#include "core/estimators/fusion/source_link.h"
#include "core/filtering/initialisers/initial_state.h"
#include "core/filtering/state/filter_state.h"
#include "core/model/estimator.h"

namespace slamscope {

/// A pose against its prediction. Its rows are attitude, then position.
struct PoseMisfit {
  Vec6 error = Vec6::Zero();
  Mat6 covariance = Mat6::Identity();

  /// Mahalanobis distances.
  double distance(int first_row) const;
  double distance() const { return std::max(distance(kAttitudeRows), distance(kPositionRows)); }
};

/// What one pose did.
struct PoseCorrection {
  Vec6 earlier = Vec6::Zero();  ///< The posterior error of the pose before.
  Vec6 prior = Vec6::Zero();
  Vec6 posterior = Vec6::Zero();
  Vec6 gains = Vec6::Ones();
  double nis = 0;
};

/// The filter of Nemra and others' sections 3 and 4: the vehicle, and the link to a source's world.
class PoseFilter {
 public:
  /// `lever` is the camera's position in the body.
  PoseFilter(const InitialState& start, const Vec3& lever, FusionStates states);

  const Vehicle& vehicle() const { return state_.vehicle(); }
  const MatX& covariance() const { return state_.covariance().matrix(); }
  const std::optional<SourceLink>& link() const { return link_; }
  /// Relative to the scale.
  double scale_sigma() const { return std::sqrt(covariance()(kLinkScale, kLinkScale)); }
  /// The way that the poses have covered since they were linked, in metres.
  double travelled() const { return travelled_; }
  const Vec6& last_error() const { return last_error_; }
  /// The factors on the gyroscope's and the accelerometer's noise.
  Vec2 distrust() const { return log_distrust_.array().exp(); }
  /// The factor on the drift of the source's scale.
  double drift_factor() const { return std::exp(log_drift_factor_); }
  StateView inspect() const;

  /// Eq. 5.
  void predict(std::span<const ImuStep> steps, ImuModel imu);
  /// Measures a velocity of zero. False if the prediction contradicts that.
  bool hold_still();

  /// Takes `pose` to be where the vehicle is now, in a world of this scale.
  void link_to(const Se3& pose, double scale, double scale_sigma, const PoseNoise& noise);
  void unlink() { link_.reset(); }

  // The rest needs a link. `noise` is in radians and metres.

  Se3 body_at(const Se3& pose) const { return link_->body_at(pose, lever_); }
  /// Eqs. 6 and 7.
  PoseMisfit compare(const Se3& pose, const PoseNoise& noise) const;
  /// Eqs. 8 to 13. Empty if the covariance has broken down.
  std::optional<PoseCorrection> correct(const Se3& pose, const PoseNoise& noise,
                                        const FusionOptions& options);
  /// Widens the covariance until it holds an error that has grown over `seconds` without poses.
  void make_room(const PoseMisfit& error, double seconds);
  /// Moves and turns the vehicle to `pose`, as after a loop closure. Its tilt stays.
  void jump_to(const Se3& pose, const PoseNoise& noise);

 private:
  LinearMeasurements residual(const Se3& pose, const PoseNoise& noise) const;
  /// Eq. 8 with the H⁺ of eq. 4, on the quaternion's four components.
  VecX printed_correction(const Se3& pose, const FusionOptions& options);
  void apply(const VecX& correction);
  void move_pivot(const Vec3& to);
  void let_link_drift(double metres, const FusionOptions& options);
  void adapt(const PoseMisfit& error);
  /// The scale has just been corrected by `step`, which has taken `variance` off its own.
  void adapt_drift(double step, double variance);

  FilterState state_;  ///< The link's errors follow the vehicle's.
  std::optional<SourceLink> link_;

  Vec3 lever_;
  FusionStates states_;
  Vec6 last_error_ = Vec6::Zero();
  Vec<4> last_quaternion_error_ = Vec<4>::Zero();
  Vec2 log_distrust_ = Vec2::Zero();
  double log_drift_factor_ = 0;
  double scale_trend_ = 0;  ///< The sum of the scale's recent corrections.
  double scale_trend_variance_ = 0;
  double seconds_uncorrected_ = 0;
  double travelled_ = 0;
};

}  // namespace slamscope
