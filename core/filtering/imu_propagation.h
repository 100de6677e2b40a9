#pragma once

#include <span>

#include "core/filtering/vehicle.h"
#include "core/model/imu_sample.h"
#include "core/model/rig.h"

namespace slamscope {

/// A stretch of time over which the readings are taken as constant.
struct ImuStep {
  double seconds = 0;
  Vec3 gyro = Vec3::Zero();
  Vec3 accel = Vec3::Zero();
  /// The time between the samples that it was interpolated from; infinite if there were none.
  double spacing = 0;
};

/// Cuts the time from `begin` to `end` at the samples, and interpolates each piece's middle.
std::vector<ImuStep> imu_steps(std::span<const ImuSample> samples, Nanoseconds begin,
                               Nanoseconds end);

/// Strapdown mechanisation (Kobzili and others, eqs. 16, 17 and 22), with biases. `jacobian` is
/// multiplied from the left by the steps' transition matrix.
void mechanise(Vehicle& vehicle, std::span<const ImuStep> steps, InertialMatrix& jacobian);

/// The same, with the noise that it adds. Across a gap in the samples, it adds more.
Transition propagate(Vehicle& vehicle, std::span<const ImuStep> steps, const ImuModel& imu);

}  // namespace slamscope
