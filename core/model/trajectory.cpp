#include "core/model/trajectory.h"

#include <algorithm>

namespace slamscope {

std::optional<Se3> pose_at(const Trajectory& trajectory, Nanoseconds time, Nanoseconds max_gap) {
  const auto after = std::ranges::lower_bound(trajectory, time, {}, &StampedPose::time);
  if (after == trajectory.end()) return std::nullopt;
  if (after->time == time) return after->world_from_body;
  if (after == trajectory.begin()) return std::nullopt;
  const auto before = after - 1;
  const Nanoseconds gap = after->time - before->time;
  if (gap > max_gap) return std::nullopt;
  return interpolate(before->world_from_body, after->world_from_body,
                     to_seconds(time - before->time) / to_seconds(gap));
}

}  // namespace slamscope
