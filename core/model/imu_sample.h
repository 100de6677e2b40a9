#pragma once

#include <span>

#include "core/geometry/matrix.h"
#include "core/model/time.h"

namespace slamscope {

/// One IMU reading, in the body frame.
struct ImuSample {
  Nanoseconds time = 0;
  Vec3 gyro = Vec3::Zero();   ///< rad/s
  Vec3 accel = Vec3::Zero();  ///< Specific force in m/s²: at rest it points up.
};

/// The samples from the last one at or before `begin` to the first one at or after `end`, as far
/// as they exist, so that both ends can be interpolated. `samples` is in order of time.
std::span<const ImuSample> samples_covering(std::span<const ImuSample> samples, Nanoseconds begin,
                                            Nanoseconds end);

}  // namespace slamscope
