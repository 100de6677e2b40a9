#include <algorithm>
#include <map>

#include "core/mapping/optimisation/bundle_adjustment.h"

namespace slamscope {
namespace {

/// Where the ground is flown over again and again, a point's oldest observations must do for the
/// rest.
constexpr int kMaxFixedObservations = 6;

class Builder {
 public:
  Builder(const GlobalMap& map, AdjustmentProblem& problem) : map_(&map), problem_(&problem) {}

  int place_of(int keyframe) {
    const auto [entry, is_new] = places_.try_emplace(keyframe, static_cast<int>(places_.size()));
    if (is_new) problem_->keyframes.push_back(keyframe);
    return entry->second;
  }

  /// One ray alone would let it slide, so such a point is left out.
  void add_point(int id, std::span<const int> window) {
    const std::vector<Observation>& seen = map_->points()[id].seen;
    const auto is_stereo = [&](const Observation& o) {
      return map_->cameras().size() > 1 && view_of(o)[o.keypoint].right_pixel;
    };
    if (seen.size() < 2 && !is_stereo(seen.front())) return;
    const int point = static_cast<int>(problem_->points.size());
    problem_->points.push_back(id);
    for (int outside = 0; const Observation& o : seen) {
      if (!std::ranges::binary_search(window, o.keyframe) && ++outside > kMaxFixedObservations)
        continue;
      const View& view = view_of(o);
      const int pose = place_of(o.keyframe);
      problem_->reprojections.push_back(
          {pose, point, 0, view.pixel(o.keypoint), view.sigma(o.keypoint)});
      if (is_stereo(o))
        problem_->reprojections.push_back(
            {pose, point, 1, view[o.keypoint].right_pixel->cast<double>(), view.sigma(o.keypoint)});
    }
  }

  void add_odometry(int id) {
    const std::optional<Odometry>& odometry = map_->keyframes()[id].odometry;
    if (!odometry) return;
    const int from = map_->heir_of(odometry->from);
    if (from == id) return;
    Vec6 weights;
    weights << Vec3::Constant(1 / odometry->rotation_sigma),
        Vec3::Constant(1 / odometry->translation_sigma);
    const Se3 heir_from_earlier = map_->pose_of(from).inverse() * map_->pose_of(odometry->from);
    problem_->edges.push_back(
        {place_of(from), place_of(id), heir_from_earlier * odometry->from_this, weights});
  }

  void add_inertia(int id) {
    const Keyframe& keyframe = map_->keyframes()[id];
    if (!keyframe.inertia || !keyframe.inertia->steps) return;
    const Keyframe* earlier = map_->keyframes().find(keyframe.odometry->from);
    if (earlier == nullptr || !earlier->inertia) return;
    problem_->integrations.push_back({place_of(keyframe.odometry->from), place_of(id),
                                      keyframe.inertia->steps, keyframe.inertia->imu});
  }

  /// Each is a term of its own, so that the loss can give up a bad heading and keep the tilt.
  void add_aids(int id) {
    const Keyframe& keyframe = map_->keyframes()[id];
    const KeyframeAids& aids = keyframe.aids;
    const auto add = [&](const Se3& given, const Vec6& axes, double sigma) {
      if (sigma > 0) problem_->priors.push_back({place_of(id), given, axes / sigma});
    };
    const double yaw =
        (keyframe.world_from_body.rotation * aids.attitude.inverse()).twist_about_z();
    add({So3::about_z(yaw) * aids.attitude}, Vec6::Unit(0) + Vec6::Unit(1), aids.tilt_sigma);
    add({aids.attitude}, Vec6::Unit(2), aids.heading_sigma);
    add({aids.attitude, {0, 0, aids.altitude}}, Vec6::Unit(5), aids.altitude_sigma);
    for (const Beam& beam : aids.beams) add_range(id, beam);
  }

  /// Holds a keyframe in whatever no sensor measures.
  void add_gauge(int id) {
    constexpr double kFirm = 1e5;
    const Keyframe& keyframe = map_->keyframes()[id];
    const KeyframeAids& aids = keyframe.aids;
    const auto unless = [](double sigma) { return sigma > 0 ? 0 : kFirm; };
    Vec6 weights;
    weights << unless(aids.tilt_sigma), unless(aids.tilt_sigma), unless(aids.heading_sigma),
        Vec3(kFirm, kFirm, unless(aids.altitude_sigma)) / keyframe.depth;
    problem_->priors.push_back({place_of(id), keyframe.world_from_body, weights});
  }

 private:
  const View& view_of(const Observation& o) const { return *map_->keyframes()[o.keyframe].view; }

  /// The points nearest to the beam's axis stand for the ground that it has met.
  void add_range(int id, const Beam& beam) {
    constexpr std::size_t kPoints = 4;
    constexpr double kSlope = 0.1;
    const Se3 body_from_world = map_->pose_of(id).inverse();
    std::vector<std::pair<double, int>> inside;
    for (const int point : map_->keyframes()[id].points) {
      const auto place = std::ranges::lower_bound(problem_->points, point);
      if (place == problem_->points.end() || *place != point || !map_->points()[point].has_depth())
        continue;
      const Vec3 offset = body_from_world * map_->points()[point].position - beam.origin;
      const double aside = offset.cross(beam.axis).norm();
      if (aside < std::tan(beam.width / 2) * offset.dot(beam.axis))
        inside.emplace_back(aside, place - problem_->points.begin());
    }
    std::ranges::sort(inside);
    inside.resize(std::min(inside.size(), kPoints));
    for (const auto& [aside, point] : inside) {
      Beam shared = beam;
      shared.sigma = std::sqrt(static_cast<double>(inside.size()) * square(beam.sigma) +
                               square(kSlope * aside));
      problem_->ranges.push_back({place_of(id), point, shared});
    }
  }

  const GlobalMap* map_;
  AdjustmentProblem* problem_;
  std::map<int, int> places_;
};

}  // namespace

AdjustmentProblem adjustment_problem(const GlobalMap& map, std::vector<int> window,
                                     const MappingOptions& options) {
  std::ranges::sort(window);
  AdjustmentProblem problem{.free_count = options.free_poses ? static_cast<int>(window.size()) : 0};
  Builder builder(map, problem);
  for (const int id : window) builder.place_of(id);
  for (const int point : map.points_of(window)) builder.add_point(point, window);
  if (!options.free_poses) return problem;

  const bool is_held = problem.keyframes.size() > window.size();
  for (const int id : window) {
    builder.add_odometry(id);
    builder.add_inertia(id);
    builder.add_aids(id);
  }
  // Keyframes outside the window have had their say on the shift, and are not to be overruled at
  // once.
  if (options.align_stereo && map.cameras().size() > 1)
    problem.calibration_sigma = Vec2::Constant(is_held ? 0.02 : 1);
  if (!is_held || window.front() == 0) builder.add_gauge(window.front());
  return problem;
}

}  // namespace slamscope
