#pragma once

#include "core/filtering/imu_propagation.h"
#include "core/filtering/predictors/imu_noise.h"

namespace slamscope {

/// Where a filter begins.
struct InitialState {
  Vehicle vehicle;
  MatX covariance;
};

/// Standard deviations of a vehicle that is known no better than `tilt` and `velocity`. Position
/// and yaw are the reference for all that follows, and so are all but exact.
Vec<kInertialSize> start_sigmas(double tilt, double velocity, const ImuNoiseOptions& imu);

/// A vehicle without velocity, levelled by the mean specific force over `steps`. It has the
/// position and the heading of `reference`.
Vehicle levelled(std::span<const ImuStep> steps, const Se3& reference);

/// The state of a vehicle that stood still throughout `steps`: the mean rate is the bias.
InitialState state_at_rest(std::span<const ImuStep> steps, const Se3& reference,
                           const ImuNoiseOptions& imu);

/// The true state, as sure as ground truth is.
InitialState state_from_truth(const VehicleState& truth, const ImuNoiseOptions& imu);

/// The body at the origin, with its camera upright and looking along x.
Se3 upright(const MountedCamera& camera);

/// For a vehicle without an IMU: the pose is the reference, and the velocities are unknown.
InitialState kinematic_state(const VehicleState& state, double speed_sigma);

/// Declares the switch `init.from_truth`.
void declare_from_truth(ParameterBinder& bind, bool& from_truth);

}  // namespace slamscope
