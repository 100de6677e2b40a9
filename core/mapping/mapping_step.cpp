#include "core/mapping/mapping_step.h"

#include <bit>
#include <stdexcept>

#include "core/mapping/loops/loop_closing.h"
#include "core/mapping/map/linking.h"
#include "core/mapping/map/map_display.h"
#include "core/mapping/map/pruning.h"
#include "core/mapping/optimisation/bundle_adjustment.h"
#include "core/mapping/optimisation/residuals.h"

namespace slamscope {
namespace {

/// Adds the keyframe, with the points that it sees again.
int insert(GlobalMap& map, const NewKeyframe& arrival, const MappingOptions& options,
           Random& random) {
  constexpr int kTrackMemory = 4;
  constexpr int kHypotheses = 10;
  constexpr std::size_t kEnough = 20;
  const int id = map.add_keyframe(arrival.keyframe);
  const View& view = *arrival.keyframe.view;
  std::vector<Link> links =
      joined(links_by_track(map, map.before(id, kTrackMemory), view), arrival.links);
  const auto fit = fit_pose(map, view, links, map.pose_of(id), kHypotheses, random);
  if (fit && fit->inliers.size() >= kEnough) {
    links = fit->inliers;
    if (options.free_poses) map.move_keyframe(id, fit->world_from_body);
  }
  attach(map, id, links);
  const std::optional<Odometry>& odometry = arrival.keyframe.odometry;
  look_for(map, id,
           points_around(map, links.empty() && odometry ? map.heir_of(odometry->from) : id));
  return id;
}

void adjust_locally(MappingStep& step, int newest, int window, const MappingOptions& options) {
  GlobalMap& map = step.state.map;
  // An IMU tells the scale only slowly, so a young map is adjusted whole whenever it has doubled.
  constexpr int kYoung = 64;
  const bool whole = map.keyframes()[newest].inertia && newest <= kYoung &&
                     std::has_single_bit(static_cast<unsigned>(newest));
  const std::vector<int> keyframes =
      whole ? map.keyframes().ids() : map.neighbourhood(newest, window);
  Optimisation record =
      adjust(map, adjustment_problem(map, keyframes, options), options.iterations);
  if (!record.succeeded) step.events.push_back(failed_solve(record));
  drop_outliers(map, map.points_of(keyframes));
  if (record.iterations.empty()) return;
  record.frame = map.keyframes()[newest].frame;
  keep_shown_points(map, record);
  step.state.report.fresh_bytes += record.bytes();
  step.state.report.adjustment = std::make_shared<const Optimisation>(std::move(record));
}

void warn_of_pure_rotation(const GlobalMap& map, const Keyframe& keyframe,
                           std::vector<Event>& events) {
  constexpr double kMinBaseline = 0.01;  // In depths.
  if (map.cameras().size() > 1 || !keyframe.odometry) return;
  const Se3& mount = map.cameras()[0].body_from_camera;
  const Se3 motion = mount.inverse() * keyframe.odometry->from_this * mount;
  const double turn = motion.rotation.log().norm();
  if (turn < kLeastPureRotation || motion.translation.norm() > kMinBaseline * keyframe.depth)
    return;
  events.push_back(pure_rotation(turn));
}

/// Brings the report up to the map, from `shown`, and returns what it then shows.
Closure::Side publish(MapState& state, const GlobalMap& shown) {
  Closure::Side side{state.report.keyframes, state.map_points};
  state.report.fresh_bytes += show_changes(state.map, shown, side);
  state.report.keyframes = side.keyframes;
  state.map_points = side.map;
  return side;
}

/// Returns by how much lengths around the newest keyframe have changed.
double correct_loop(MappingStep& step, const Loop& loop, const MappingOptions& options,
                    Freedom freedom, Closure::Side before) {
  MapState& state = step.state;
  const int newest = state.map.keyframes().end() - 1;
  const int frame = state.map.keyframes()[newest].frame;
  const int candidate = state.report.candidates.end() - 1;
  const GlobalMap open = state.map;
  LoopCorrection correction = close_loop(state.map, loop, freedom, options.free_poses);
  if (!correction.pose_graph.succeeded) {
    step.events.push_back(failed_solve(correction.pose_graph));
    LoopCandidate& refused = state.report.candidates.edit(candidate);
    refused.accepted = false;
    refused.reason = step.events.back().cause;
    return 1;
  }
  adjust_locally(step, newest, 2 * options.window, options);

  step.events.push_back(loop_closed(state.report.candidates[candidate]));
  correction.pose_graph.frame = frame;
  state.report.fresh_bytes += correction.pose_graph.bytes();
  state.report.closure = std::make_shared<const Closure>(
      Closure{candidate, frame + options.delay, std::move(before), publish(state, open),
              std::move(correction.pose_graph)});
  return correction.stretch;
}

}  // namespace

MappingStep take_keyframe(const MapState& state, const NewKeyframe& arrival,
                          const MappingOptions& options, Freedom freedom, Random random) {
  std::vector<StageTime> timings;
  StageClock clock(timings);
  MappingStep step{state};
  GlobalMap& map = step.state.map;
  MappingReport& report = step.state.report;
  report.fresh_bytes = 0;

  const int newest = insert(map, arrival, options, random);
  create_points(map, arrival.converged, options.points);
  warn_of_pure_rotation(map, arrival.keyframe, step.events);
  adjust_locally(step, newest, options.window, options);
  drop_weak_points(map, options.min_observations);
  if (options.cull_keyframes)
    cull_repeated_keyframe(map, options.keyframes.spacing, options.min_observations);
  Closure::Side shown = publish(step.state, state.map);

  double stretch = 1;
  if (options.loop.enabled) {
    LoopSearch search = detect_loop(map, step.state.places, freedom, options.loop, random);
    for (LoopCandidate& candidate : search.candidates) {
      report.fresh_bytes += sizeof(candidate) + candidate.matches.size() * sizeof(PixelMatch);
      report.candidates.add(std::move(candidate));
    }
    if (search.loop) stretch = correct_loop(step, *search.loop, options, freedom, std::move(shown));
  }
  step.state.places.add(map, newest);
  step.state.nearby_points = points_around(map, newest);
  // A keyframe that has no points yet leaves the way back to the old ones open.
  if (step.state.nearby_points.empty()) step.state.nearby_points = state.nearby_points;
  std::erase_if(step.state.nearby_points, [&](int id) { return map.points().find(id) == nullptr; });

  step.new_from_old = as_similarity(map.pose_of(newest), stretch) *
                      as_similarity(arrival.keyframe.world_from_body).inverse();
  step.added_bytes = arrival.keyframe.view->bytes() +
                     2 * sizeof(MapPoint) * map.points().changed_since(state.map.points()).size();
  clock.finish("");
  step.seconds = timings.front().seconds;
  return step;
}

void adjust_all(GlobalMap& map, const MappingOptions& options, Freedom freedom) {
  constexpr int kRounds = 2;
  constexpr int kIterations = 12;
  constexpr double kFocalSigma = 0.005;
  // A calibration with no distortion at all is a data sheet's. A measured one is better than ours.
  const bool nominal = map.cameras()[0].intrinsics.distortion == Camera().distortion;
  const bool refines_lens =
      options.refine_lens && options.free_poses && freedom == Freedom::similarity && nominal;
  for (int round = 0; round < kRounds && map.keyframes().size() > 0; ++round) {
    AdjustmentProblem problem = adjustment_problem(map, map.keyframes().ids(), options);
    if (refines_lens) problem.calibration_sigma = Vec2(kFocalSigma, 2 * kFocalSigma);
    const Optimisation record = adjust(map, problem, kIterations);
    if (!record.succeeded) throw std::runtime_error(failed_solve(record).cause);
    drop_outliers(map, problem.points);
  }
}

}  // namespace slamscope
