#include "widgets/map/shown_map.h"

#include "widgets/map/landmark_layers.h"
#include "widgets/style/text.h"
#include "widgets/workspace/shown_run.h"

namespace slamscope {
namespace {

using Kind = MapMoment::Kind;

/// Those of the candidates before `end`.
std::vector<std::pair<int, int>> loops_of(const MappingReport& mapping, int end) {
  std::vector<std::pair<int, int>> loops;
  for (const int id : mapping.candidates.ids()) {
    const LoopCandidate& candidate = mapping.candidates[id];
    if (candidate.accepted && id < end)
      loops.emplace_back(candidate.keyframe, candidate.old_keyframe);
  }
  return loops;
}

/// Of the landmarks, only those that were optimised stay.
void go_to_iteration(ShownMap& map, const Optimisation& optimisation, int iteration) {
  const int last = static_cast<int>(optimisation.iterations.size()) - 1;
  iteration = std::clamp(iteration, 0, last);
  const Optimisation::Iteration& state =
      optimisation.iterations[static_cast<std::size_t>(iteration)];
  for (std::size_t i = 0; i < std::min(optimisation.keyframes.size(), state.poses.size()); ++i) {
    const int id = optimisation.keyframes[i];
    if (map.keyframes.find(id) == nullptr) continue;
    map.keyframes.edit(id).world_from_body = state.poses[i];
    map.optimised.push_back(id);
  }
  std::ranges::sort(map.optimised);

  std::vector<Landmark> points;
  for (std::size_t i = 0; i < std::min(optimisation.points.size(), state.positions.size()); ++i) {
    const FeatureId id = optimisation.points[i];
    const auto found = std::ranges::lower_bound(map.landmarks, id, {}, &Landmark::id);
    const bool kept = found != map.landmarks.end() && found->id == id;
    points.push_back(kept ? *found
                          : Landmark{.id = id,
                                     .status = LandmarkStatus::settled,
                                     .origin = LandmarkOrigin::triangulated});
    points.back().position = state.positions[i];
  }
  map.landmarks = std::move(points);
  map.caption = QString("%1 of frame %2, iteration %3 of %4")
                    .arg(to_qt(optimisation.name))
                    .arg(optimisation.frame)
                    .arg(iteration)
                    .arg(last);
}

ShownMap moved(ShownMap map, const Sim3& shown_from_run) {
  map.landmarks = placed(std::move(map.landmarks), shown_from_run);
  for (const int id : map.keyframes.ids()) {
    Se3& pose = map.keyframes.edit(id).world_from_body;
    pose = shown_from_run.move_pose(pose);
    if (!is_drawable(to_qt(pose.translation))) map.keyframes.erase(id);
  }
  return map;
}

}  // namespace

const Optimisation* optimisation_of(const MappingReport& mapping, Kind kind) {
  const Optimisation* found = nullptr;
  if (kind == Kind::adjustment) found = mapping.adjustment.get();
  if (kind == Kind::pose_graph && mapping.closure) found = &mapping.closure->pose_graph;
  return found != nullptr && !found->iterations.empty() ? found : nullptr;
}

ShownMap map_at(const FrameReport& report, MapMoment moment, const ShownRun& run) {
  const auto mapping = report.parts.find<MappingReport>();
  if (!mapping) return moved({report.map.all()}, run.truth_from_run);

  ShownMap map;
  const Closure* closure = mapping->closure.get();
  if (closure == nullptr || moment.kind == Kind::cursor || moment.kind == Kind::adjustment) {
    map = {report.map.all(), mapping->keyframes, loops_of(*mapping, mapping->candidates.end())};
  } else {
    const bool after = moment.kind == Kind::after_closure;
    const Closure::Side& side = after ? closure->after : closure->before;
    map = {.landmarks = side.map.all(),
           .keyframes = side.keyframes,
           .loops = loops_of(*mapping, closure->candidate + 1),
           .caption = QString("%1 the closure at frame %2")
                          .arg(after ? "After" : "Before")
                          .arg(closure->frame)};
  }
  if (const Optimisation* optimisation = optimisation_of(*mapping, moment.kind)) {
    go_to_iteration(map, *optimisation, moment.iteration);
  }
  return moved(std::move(map), run.truth_from_run);
}

ShownMap final_map(const ShownRun& run, const std::vector<Nanoseconds>& frame_times) {
  const RunOutcome& outcome = *run.snapshot->outcome;
  ShownMap map{.landmarks = outcome.map.all(), .caption = "The final map"};
  if (run.mapping) {
    map.keyframes = run.mapping->keyframes;
    map.loops = loops_of(*run.mapping, run.mapping->candidates.end());
  }
  for (const int id : map.keyframes.ids()) {
    const Nanoseconds time = frame_times.at(static_cast<std::size_t>(map.keyframes[id].frame));
    if (const StampedPose* revised = nearest_pose(outcome.trajectory, time)) {
      map.keyframes.edit(id).world_from_body = revised->world_from_body;
    }
  }
  return moved(std::move(map), run.truth_from_run);
}

}  // namespace slamscope
