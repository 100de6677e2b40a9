#include "core/filtering/initialisers/stereo_initialiser.h"

#include <fmt/core.h>

#include "core/filtering/state/dense_kernels.h"

namespace slamscope {
namespace {

/// What is known of a vehicle before it is seen. It may be on the motorway.
Motion any_motion(double seconds) {
  constexpr double kSpeed = 30;
  constexpr double kAngularRate = 2;
  Motion motion;
  for (int k = 0; k < 6; ++k)
    motion.covariance(k, k) = square(seconds * (k < 3 ? kAngularRate : kSpeed));
  return motion;
}

InitialState inertial_state(const Frame& first, const Frame& second, const Se3& reference,
                            const Vec3& body_velocity, double speed_sigma,
                            const ImuNoiseOptions& imu) {
  // An acceleration of 2 m/s² passes for this much tilt.
  constexpr double kTiltSigma = 0.2;
  Vehicle vehicle = levelled(imu_steps(second.imu, first.time, second.time), reference);
  vehicle.velocity = vehicle.world_from_body.rotation * body_velocity;
  // The velocity was measured in the body, so it turns with any error of the attitude.
  MatX root = start_sigmas(kTiltSigma, speed_sigma, imu).asDiagonal();
  root.block<3, 3>(kVelocity, kOrientation) =
      Mat3(-hat(vehicle.velocity) * Mat3(root.block<3, 3>(kOrientation, kOrientation)));
  return {vehicle, times_transposed(root, root)};
}

}  // namespace

std::optional<Start> StereoInitialiser::step(const Frame& frame, const Se3& reference,
                                             std::span<const MountedCamera> cameras,
                                             const std::optional<ImuNoiseOptions>& imu) {
  constexpr int kHypotheses = 40;
  const std::optional<Frame> first = std::exchange(previous_, without_images(frame));
  const double seconds = first ? to_seconds(frame.time - first->time) : 0;
  std::vector<MountedCamera> pair(cameras.begin(), cameras.end());
  Random random(static_cast<std::uint64_t>(frame.index));
  const std::optional<Motion> motion =
      odometry_.step(*frame.features, pair, {{1, kHypotheses, any_motion(seconds)}}, random).motion;
  if (!first || !motion) {
    obstacle_ = "Too few points are found in both cameras' images.";
    return std::nullopt;
  }
  if (imu && (frame.imu.empty() || frame.imu.front().time > first->time)) {
    obstacle_ = "There are no IMU samples.";
    return std::nullopt;
  }

  const Vec3 body_velocity = motion->old_from_new.translation / seconds;
  // The filter goes through the same images again, so it is told little of what they showed.
  constexpr double kInheritedSigmas = 5;
  const double speed_sigma =
      kInheritedSigmas * std::sqrt(motion->covariance.diagonal().tail<3>().maxCoeff()) / seconds;
  InitialState state =
      imu ? inertial_state(*first, frame, reference, body_velocity, speed_sigma, *imu)
          : kinematic_state({reference, reference.rotation * body_velocity}, speed_sigma);
  state.vehicle.angular_rate = motion->old_from_new.rotation.log() / seconds;
  return Start{.state = std::move(state),
               .frames = {*first, *previous_},
               .event = {Severity::info, "Started from two cameras",
                         fmt::format("At {:.2f} m/s.", body_velocity.norm())}};
}

}  // namespace slamscope
