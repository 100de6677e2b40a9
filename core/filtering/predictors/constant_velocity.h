#pragma once

#include "core/filtering/vehicle.h"

namespace slamscope {

/// Densities of the unknown accelerations that a constant-velocity model treats as white noise.
struct MotionNoise {
  double linear = 0;   ///< m/s²/√Hz
  double angular = 0;  ///< rad/s²/√Hz
};

/// Moves the vehicle on at constant linear and angular velocity (Kobzili and others, eq. 14).
Transition coast(Vehicle& vehicle, double seconds, const MotionNoise& noise);

}  // namespace slamscope
