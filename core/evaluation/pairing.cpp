#include "core/evaluation/pairing.h"

#include <algorithm>

namespace slamscope {

const StampedPose* nearest_pose(const Trajectory& trajectory, Nanoseconds time,
                                Nanoseconds tolerance) {
  if (trajectory.empty()) return nullptr;
  auto nearest = std::ranges::lower_bound(trajectory, time, {}, &StampedPose::time);
  if (nearest == trajectory.end() ||
      (nearest != trajectory.begin() && time - (nearest - 1)->time <= nearest->time - time)) {
    --nearest;
  }
  return std::abs(nearest->time - time) <= tolerance ? &*nearest : nullptr;
}

std::vector<PosePair> pair_by_time(const Trajectory& estimate, const Trajectory& truth,
                                   Nanoseconds tolerance) {
  const bool by_estimate = estimate.size() <= truth.size();
  std::vector<PosePair> pairs;
  for (const StampedPose& pose : by_estimate ? estimate : truth) {
    const StampedPose* other = nearest_pose(by_estimate ? truth : estimate, pose.time, tolerance);
    if (other == nullptr) continue;
    pairs.push_back({pose.time, (by_estimate ? pose : *other).world_from_body,
                     (by_estimate ? *other : pose).world_from_body});
  }
  return pairs;
}

}  // namespace slamscope
