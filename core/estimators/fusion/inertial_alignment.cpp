#include "core/estimators/fusion/inertial_alignment.h"

#include <algorithm>

#include <fmt/core.h>

#include "core/estimators/fusion/scale_fit.h"

namespace slamscope {
namespace {

using Kind = Unobservable::Kind;

/// The farthest that a pose gets from the first.
PoseNoise extent_of(const Trajectory& poses) {
  PoseNoise extent;
  const Se3& first = poses.front().world_from_body;
  for (const auto& [time, pose] : poses) {
    extent.attitude =
        std::max(extent.attitude, (pose.rotation * first.rotation.inverse()).log().norm());
    extent.position = std::max(extent.position, (pose.translation - first.translation).norm());
  }
  return extent;
}

std::optional<Unobservable> lack_of_travel(const Trajectory& poses, double seconds) {
  constexpr double kSignificant = 8;
  constexpr double kTurn = 5 * kDegree;
  const PoseNoise extent = extent_of(poses);
  if (extent.position > kSignificant * jitter_of(poses).position) return std::nullopt;
  if (extent.attitude < kTurn) {
    return Unobservable{
        Kind::at_rest,
        fmt::format(
            "The camera has been at rest for {:.1f} s, so it has no way to compare with the IMU's.",
            seconds)};
  }
  return Unobservable{
      Kind::pure_rotation,
      fmt::format("Pure rotation: the camera has turned by {:.0f}° in {:.1f} s without travelling.",
                  extent.attitude / kDegree, seconds)};
}

Unobservable lack_of_acceleration(const ImuIntegration& integration, double sigma,
                                  double accepted) {
  constexpr double kSteady = 0.05;  // m/s
  const ImuIntegral& last = integration.integrals.back();
  double change = 0;
  for (const ImuIntegral& integral : integration.integrals) {
    change = std::max(change,
                      (integral.velocity - integral.seconds / last.seconds * last.velocity).norm());
  }
  if (change < kSteady) {
    return {Kind::steady_motion,
            fmt::format("The IMU has felt a constant velocity or a pure rotation for {:.1f} s; "
                        "only a changing acceleration shows the scale.",
                        last.seconds)};
  }
  return {Kind::weak_motion,
          fmt::format(
              "After {:.1f} s the scale is unsure by {}, and {:.3g} % is needed: the accelerations "
              "are too weak for the poses' noise, or the poses are not of this motion.",
              last.seconds, sigma < 1 ? fmt::format("{:.0f} %", 100 * sigma) : "over 100 %",
              100 * accepted)};
}

}  // namespace

AlignmentResult align_by_least_squares(PoseSpan span, const AlignmentSetup& setup) {
  constexpr std::size_t kFewestPoses = 8;
  constexpr double kShortestSeconds = 0.7;
  constexpr double kMostMisfit = 2 * kDegree;
  const double seconds = seconds_of(span);
  if (span.size() < kFewestPoses || seconds < kShortestSeconds) return Unobservable{};

  const Trajectory poses = poses_of(span);
  const PoseNoise jitter = jitter_of(poses);
  const ImuIntegration integration = integrate(span, setup);
  if (!(integration.attitude_misfit < kMostMisfit + 3 * jitter.attitude)) {
    return Unobservable{
        Kind::turns_differ,
        fmt::format("The poses turn unlike the gyroscope, by {:.1f}° over {:.1f} s. They must be "
                    "the first camera's, from camera to world, on the IMU's clock, and the "
                    "calibration must say how the camera is mounted.",
                    integration.attitude_misfit / kDegree, seconds)};
  }
  if (auto lack = lack_of_travel(poses, seconds)) return *lack;

  InertialAlignment alignment =
      fit_scale(span, integration, extent_of(poses).position, jitter.position, setup);
  if (!(alignment.scale_sigma < setup.accepted_sigma)) {
    return lack_of_acceleration(integration, alignment.scale_sigma, setup.accepted_sigma);
  }
  alignment.gyro_bias = integration.gyro_bias;
  return alignment;
}

InertialAlignment align_at_rest(PoseSpan span, const AlignmentSetup& setup) {
  const ImuIntegration integration = integrate(span, setup);
  return {.up = integration.integrals.back().velocity.normalized(),
          .gyro_bias = integration.gyro_bias};
}

AlignmentResult align_by_ratio(PoseSpan span, const AlignmentSetup& setup) {
  constexpr double kMovingSeconds = 1;
  const double seconds = seconds_of(span);
  if (span.size() < 3 || seconds < kLevellingSeconds + kMovingSeconds) return Unobservable{};
  const Trajectory poses = poses_of(span);
  if (auto lack = lack_of_travel(poses, seconds)) return *lack;

  const ImuIntegration integration = integrate(span, setup);
  const auto& integrals = integration.integrals;
  const ImuIntegral& rested =
      *std::ranges::lower_bound(integrals, kLevellingSeconds, {}, &ImuIntegral::seconds);
  const Vec3 felt_gravity = rested.velocity / rested.seconds;
  const Vec3 by_imu =
      integrals.back().camera - integrals.front().camera - felt_gravity * square(seconds) / 2;
  const Vec3 by_source =
      poses.back().world_from_body.translation - poses.front().world_from_body.translation;
  const double scale = by_imu.norm() / by_source.norm();
  if (!std::isnormal(scale)) return Unobservable{};
  return InertialAlignment{.scale = scale,
                           .scale_sigma = setup.accepted_sigma,
                           .up = felt_gravity.normalized(),
                           .gyro_bias = integration.gyro_bias};
}

}  // namespace slamscope
