#pragma once

#include "core/model/trajectory.h"

namespace slamscope {

// Where the vehicle's errors stand in the error state. Orientation, position and velocity errors
// are in the world frame: R = exp(δθ) R̂, p = p̂ + δp.
inline constexpr int kOrientation = 0;
inline constexpr int kPosition = 3;
inline constexpr int kVelocity = 6;
inline constexpr int kGyroBias = 9;
inline constexpr int kAccelBias = 12;
inline constexpr int kInertialSize = 15;
// Without an IMU, the angular rate takes the place of the biases.
inline constexpr int kAngularRate = 9;
inline constexpr int kKinematicSize = 12;

using InertialMatrix = Mat<kInertialSize, kInertialSize>;

/// The part of a filter's state that moves.
struct Vehicle : VehicleState {
  Vec3 angular_rate = Vec3::Zero();  ///< In the body frame.
  bool inertial = true;

  int size() const { return inertial ? kInertialSize : kKinematicSize; }
  /// Adds the leading entries of `error` to the state.
  void correct(const VecX& error);
  /// The correction that turns `other` into this.
  VecX error_from(const Vehicle& other) const;
};

/// How one step of a motion model carries the vehicle's error: δx ← F δx + w.
struct Transition {
  MatX jacobian;  ///< F
  MatX noise;     ///< The covariance of w.
};

}  // namespace slamscope
