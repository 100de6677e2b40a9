#pragma once

#include "core/filtering/predictors/imu_noise.h"
#include "core/filtering/state/filter_state.h"

namespace slamscope {

/// Follows the corrections of velocity and heading. They are white if the IMU's noise is as
/// assumed, and keep their direction if it is larger.
class CorrectionPower {
 public:
  /// Call these two around each correction.
  void before(const FilterState& state);
  void after(const FilterState& state);

  struct Step {
    RevealedNoise accel;
    RevealedNoise gyro;
  };
  /// Of the corrections since the last call.
  Step finish_step(double seconds);

 private:
  struct Snapshot {
    Vec3 body_velocity = Vec3::Zero();
    So3 rotation;
    double log_stretch = 0;
    Mat3 velocity_covariance = Mat3::Zero();
    double heading_variance = 0;
  };
  static Snapshot snapshot_of(const FilterState& state);

  Snapshot before_;
  Step step_;
  Vec3 velocity_sum_ = Vec3::Zero();
  double heading_sum_ = 0;
  double heading_spread_ = 0;
};

/// The filter finds the scale by regressing the motion seen on the acceleration measured. Noise in
/// a regressor flattens the slope, so the map would come out too large by its variance for every
/// unit of noise revealed. This takes that back, as total least squares would.
void undo_regression_dilution(FilterState& state, const RevealedNoise& revealed);

}  // namespace slamscope
