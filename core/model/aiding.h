#pragma once

#include <optional>
#include <vector>

#include "core/model/trajectory.h"

namespace slamscope {

struct ScalarSample {
  Nanoseconds time = 0;
  double value = 0;
};

struct AttitudeSample {
  Nanoseconds time = 0;
  So3 world_from_body;
};

/// The readings of the sensors besides cameras and IMU, each strictly increasing in time.
struct AidingSamples {
  std::vector<ScalarSample> altitude;  ///< Of the barometer, above the world's zero.
  std::vector<ScalarSample> range;     ///< Along the range finder's z axis.
  std::vector<AttitudeSample> attitude;
  /// The first camera's poses from another system, in its own world and unit of length.
  Trajectory camera_poses;

  /// The readings after `begin`, up to and with `end`. Attitudes are interpolated, so they come
  /// with their neighbours outside.
  AidingSamples between(Nanoseconds begin, Nanoseconds end) const;

  /// Interpolated, or the nearest at the ends. Empty if no sample is within `reach`.
  std::optional<So3> attitude_at(Nanoseconds time, Nanoseconds reach = kSecond) const;
};

}  // namespace slamscope
