#pragma once

#include <span>

#include "core/model/trajectory.h"

namespace slamscope {

/// Standard deviations of one axis of one pose.
struct PoseNoise {
  double attitude = 0;
  double position = 0;
};

/// The white noise of `poses`, in their own unit, from their third differences. A few jumps and
/// gaps do not show in it. Zero for under four poses.
PoseNoise jitter_of(std::span<const StampedPose> poses);

}  // namespace slamscope
