#include "core/simulation/motion/recorded_flight.h"

#include <algorithm>
#include <limits>

#include <Eigen/LU>
#include <fmt/core.h>

#include "core/io/open_recording.h"
#include "core/model/input_error.h"

namespace slamscope {
namespace {

constexpr double kFloorClearance = 1;
constexpr Nanoseconds kLongestGap = 2 * kSecond;

/// The cubic that leaves 0 at `first_rate` and reaches `change` at `last_rate` after `length`.
/// Its value at `t` and two derivatives, as columns.
Mat3 hermite(const Vec3& change, const Vec3& first_rate, const Vec3& last_rate, double length,
             double t) {
  const Vec3 mean_rate = change / length;
  const Vec3 second = (3 * mean_rate - 2 * first_rate - last_rate) / length;
  const Vec3 third = (first_rate + last_rate - 2 * mean_rate) / square(length);
  Mat3 curve;
  curve << t * (first_rate + t * (second + t * third)),
      first_rate + t * (2 * second + 3 * t * third), 2 * second + 6 * t * third;
  return curve;
}

Vec3 turn_between(const Se3& from, const Se3& to) {
  return (from.rotation.inverse() * to.rotation).log();
}

/// Of the body and its cameras.
double lowest_point(const Trajectory& poses, const Rig& rig) {
  double lowest = std::numeric_limits<double>::infinity();
  for (const auto& [time, pose] : poses) {
    lowest = std::min(lowest, pose.translation.z());
    for (const MountedCamera& camera : rig.cameras) {
      lowest = std::min(lowest, (pose * camera.body_from_camera.translation).z());
    }
  }
  return lowest;
}

}  // namespace

RecordedFlight::RecordedFlight(const std::filesystem::path& path)
    : path_(std::filesystem::absolute(path)) {
  const Dataset dataset = open_recording(path);
  const Trajectory& poses = dataset.truth.trajectory;
  if (poses.size() < 2) throw InputError(path, 0, "it has no ground truth to fly along");
  rig_ = dataset.recording->rig();
  imu_ = dataset.recording->imu();
  const Nanoseconds start = std::max(poses[0].time, imu_.empty() ? poses[0].time : imu_[0].time);
  end_ = std::min(poses.back().time, imu_.empty() ? poses.back().time : imu_.back().time) - start;
  if (end_ < kSecond / 10) {
    throw InputError(path, 0, "its ground truth and IMU have under 0.1 s in common");
  }
  for (ImuSample& sample : imu_) sample.time -= start;
  for (const Warning& warning : dataset.warnings) warnings_.push_back({warning.text});

  const double lift = kFloorClearance - lowest_point(poses, rig_);
  for (std::size_t i = 0; i < poses.size(); ++i) {
    const Nanoseconds time = poses[i].time - start;
    const Nanoseconds before = poses[i == 0 ? 0 : i - 1].time - start;
    if (time - before > kLongestGap && time > 0 && before < end_) {
      throw InputError(path, 0,
                       fmt::format("its ground truth has a gap from {:.2f} s to {:.2f} s, too long "
                                   "to fly across; cut the recording there",
                                   to_seconds(before), to_seconds(time)));
    }
    VehicleState state = dataset.truth.states.empty() ? VehicleState() : dataset.truth.states[i];
    state.world_from_body = poses[i].world_from_body;
    state.world_from_body.translation.z() += lift;
    knots_.push_back({to_seconds(time), state});
  }
  estimate_rates();
}

/// The slope at each knot of the parabola through it and its neighbours.
void RecordedFlight::estimate_rates() {
  const auto rates_after = [&](std::size_t i) {
    const Se3& from = knots_[i].state.world_from_body;
    const Se3& to = knots_[i + 1].state.world_from_body;
    Vec6 change;
    change << to.translation - from.translation, turn_between(from, to);
    return Vec6(change / (knots_[i + 1].seconds - knots_[i].seconds));
  };
  for (std::size_t i = 0; i < knots_.size(); ++i) {
    const std::size_t before = i == 0 ? 0 : i - 1;
    const std::size_t after = std::min(i, knots_.size() - 2);
    const double share = (knots_[i].seconds - knots_[before].seconds) /
                         (knots_[after + 1].seconds - knots_[before].seconds);
    const Vec6 rates = (1 - share) * rates_after(before) + share * rates_after(after);
    knots_[i].state.velocity = rates.head<3>();
    knots_[i].body_rate = rates.tail<3>();
  }
}

std::size_t RecordedFlight::piece_at(double seconds) const {
  const auto next =
      std::ranges::upper_bound(knots_.begin() + 1, knots_.end() - 1, seconds, {}, &Knot::seconds);
  return static_cast<std::size_t>(next - knots_.begin()) - 1;
}

Kinematics RecordedFlight::at(double seconds) const {
  const std::size_t piece = piece_at(seconds);
  const Knot& a = knots_[piece];
  const Knot& b = knots_[piece + 1];
  const Se3& from = a.state.world_from_body;
  const Se3& to = b.state.world_from_body;
  const double length = b.seconds - a.seconds;
  const double t = std::clamp(seconds - a.seconds, 0.0, length);
  const Mat3 path =
      hermite(to.translation - from.translation, a.state.velocity, b.state.velocity, length, t);
  // The rotation vector φ from the first knot turns the body at J_r(φ) φ̇.
  const Vec3 whole = turn_between(from, to);
  const Mat3 turn =
      hermite(whole, a.body_rate, left_jacobian(-whole).inverse() * b.body_rate, length, t);
  return {
      .world_from_body = {from.rotation * So3::exp(turn.col(0)), from.translation + path.col(0)},
      .velocity = path.col(1),
      .acceleration = path.col(2),
      .body_rate = left_jacobian(-turn.col(0)) * turn.col(1)};
}

VehicleState RecordedFlight::state_at(double seconds) const {
  const Kinematics motion = at(seconds);
  const VehicleState& knot = knots_[piece_at(seconds)].state;
  return {motion.world_from_body, motion.velocity, knot.gyro_bias, knot.accel_bias};
}

}  // namespace slamscope
