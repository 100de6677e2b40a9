#include "core/playback/true_state.h"

#include <algorithm>

namespace slamscope {
namespace {

VehicleState state_of_pose(const GroundTruth& truth, std::size_t index) {
  if (!truth.states.empty()) return truth.states[index];
  const Trajectory& poses = truth.trajectory;
  const StampedPose& before = poses[index == 0 ? 0 : index - 1];
  const StampedPose& after = poses[std::min(index + 1, poses.size() - 1)];
  VehicleState state{.world_from_body = poses[index].world_from_body};
  if (after.time > before.time) {
    state.velocity = (after.world_from_body.translation - before.world_from_body.translation) /
                     to_seconds(after.time - before.time);
  }
  return state;
}

}  // namespace

std::optional<VehicleState> true_state_at(const GroundTruth& truth, Nanoseconds time) {
  const Trajectory& poses = truth.trajectory;
  const std::optional<Se3> pose = pose_at(poses, time);
  if (!pose) return std::nullopt;
  const auto index = static_cast<std::size_t>(
      std::ranges::lower_bound(poses, time, {}, &StampedPose::time) - poses.begin());
  VehicleState after = state_of_pose(truth, index);
  if (poses[index].time == time) return after;

  const VehicleState before = state_of_pose(truth, index - 1);
  const Nanoseconds start = poses[index - 1].time;
  const double fraction = to_seconds(time - start) / to_seconds(poses[index].time - start);
  const auto blend = [&](Vec3 VehicleState::* field) -> Vec3 {
    return before.*field + fraction * (after.*field - before.*field);
  };
  return VehicleState{.world_from_body = *pose,
                      .velocity = blend(&VehicleState::velocity),
                      .gyro_bias = blend(&VehicleState::gyro_bias),
                      .accel_bias = blend(&VehicleState::accel_bias)};
}

}  // namespace slamscope
