#pragma once

#include <optional>
#include <vector>

#include "core/geometry/se3.h"
#include "core/model/time.h"

namespace slamscope {

struct StampedPose {
  Nanoseconds time = 0;
  Se3 world_from_body;
};

/// In order of time.
using Trajectory = std::vector<StampedPose>;

/// The pose at `time`, interpolated. Empty outside the trajectory, and within a gap between poses
/// that is longer than `max_gap`.
std::optional<Se3> pose_at(const Trajectory& trajectory, Nanoseconds time,
                           Nanoseconds max_gap = kSecond / 4);

/// What an inertial navigator keeps of the vehicle.
struct VehicleState {
  Se3 world_from_body;
  Vec3 velocity = Vec3::Zero();  ///< In the world frame.
  Vec3 gyro_bias = Vec3::Zero();
  Vec3 accel_bias = Vec3::Zero();
};

}  // namespace slamscope
