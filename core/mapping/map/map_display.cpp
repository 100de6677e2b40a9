#include "core/mapping/map/map_display.h"

#include <fmt/core.h>

namespace slamscope {

Landmark landmark_of(const GlobalMap& map, int point) {
  const MapPoint* found = map.points().find(point);
  if (found == nullptr || !found->has_depth())
    return {map_point_id(point), LandmarkStatus::deleted};
  return {map_point_id(point), LandmarkStatus::settled, found->position.cast<float>(),
          found->covariance.cast<float>(), found->origin};
}

void keep_shown_points(const GlobalMap& map, Optimisation& record) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < record.points.size(); ++i) {
    if (landmark_of(map, record.points[i]).status == LandmarkStatus::deleted) continue;
    for (Optimisation::Iteration& iteration : record.iterations)
      iteration.positions[kept] = iteration.positions[i];
    record.points[kept++] = map_point_id(record.points[i]);
  }
  record.points.resize(kept);
  for (Optimisation::Iteration& iteration : record.iterations) iteration.positions.resize(kept);
}

std::size_t show_changes(const GlobalMap& map, const GlobalMap& earlier, Closure::Side& shown) {
  std::vector<Landmark> changes;
  for (const int id : map.points().changed_since(earlier.points()))
    changes.push_back(landmark_of(map, id));
  shown.map.store(std::move(changes));

  std::size_t bytes = 0;
  for (const int id : map.keyframes().changed_since(earlier.keyframes())) {
    const Keyframe* keyframe = map.keyframes().find(id);
    if (keyframe == nullptr) {
      shown.keyframes.erase(id);
      continue;
    }
    std::vector<CovisibilityLink> links = map.neighbours(id);
    std::erase_if(links, [&](const CovisibilityLink& link) { return link.keyframe > id; });
    bytes += sizeof(KeyframeNode) + links.capacity() * sizeof(CovisibilityLink);
    shown.keyframes.set(id, {keyframe->frame, keyframe->world_from_body, std::move(links)});
  }
  return bytes;
}

Event map_started(bool again, std::string cause) {
  return {Severity::info, again ? "New map started" : "Map started", std::move(cause)};
}

Event loop_closed(const LoopCandidate& loop) {
  return {
      Severity::info, "Loop closed",
      fmt::format("Frame {} is where frame {} was. {}", loop.frame, loop.old_frame, loop.reason),
      /*closes_loop=*/true};
}

Event failed_solve(const Optimisation& solve) {
  return {Severity::warning, "Solve failed",
          fmt::format("{} found no usable solution, and the map stays as it was.", solve.name)};
}

Event pure_rotation(double angle) {
  return {Severity::warning, "Pure rotation",
          fmt::format(
              "The camera has turned by {:.0f}° on the spot, so what is new in view has no depth.",
              angle / kDegree)};
}

}  // namespace slamscope
