#include "core/estimators/keyframe_ba/map_tracker.h"

#include <algorithm>

#include "core/filtering/measurements/point_observation.h"
#include "core/filtering/predictors/motion_fit.h"
#include "core/mapping/map/linking.h"
#include "core/mapping/map/map_display.h"

namespace slamscope {

std::optional<PoseFit> MapTracker::track(const MapState& state, const View& view,
                                         const Se3& predicted, Random& random) const {
  constexpr std::size_t kAmpleInliers = 30;
  constexpr int kMinDepths = 10;
  constexpr int kHypotheses = 15;
  // In standard deviations of a keypoint.
  constexpr double kWideSearch = 30;
  constexpr double kNarrowSearch = 4;
  const GlobalMap& map = state.map;
  std::vector<Link> remembered;
  for (const auto& [track, point] : points_by_track_) {
    const auto keypoint = view.of_track(track);
    if (keypoint && map.points().find(point) != nullptr) remembered.push_back({*keypoint, point});
  }
  const std::vector<Link> tracked =
      joined(links_by_track(map, map.before(map.keyframes().end(), 1), view), remembered);

  std::optional<PoseFit> fit = fit_pose(map, view, tracked, predicted, kHypotheses, random);
  if (!fit || fit->inliers.size() < kAmpleInliers) {
    const auto wide = joined(
        tracked, search_by_projection(map, state.nearby_points, view, predicted, kWideSearch));
    if (auto better = fit_pose(map, view, wide, predicted, 4 * kHypotheses, random))
      fit = std::move(better);
  }
  if (!fit) return std::nullopt;
  const auto all = joined(
      joined(fit->inliers, fit->outliers),
      search_by_projection(map, state.nearby_points, view, fit->world_from_body, kNarrowSearch));
  fit = fit_pose(map, view, all, fit->world_from_body, 0, random);
  const auto has_depth = [&](const Link& link) { return map.points()[link.point].has_depth(); };
  return fit && std::ranges::count_if(fit->inliers, has_depth) >= kMinDepths ? fit : std::nullopt;
}

void MapTracker::remember(const View& view, std::span<const Link> links) {
  points_by_track_.clear();
  for (const auto& [keypoint, point] : links) {
    if (view[keypoint].track) points_by_track_[*view[keypoint].track] = point;
  }
}

void report_fit(const GlobalMap& map, const View& view, const PoseFit& fit, const Se3& predicted,
                FrameReport& report) {
  const auto add = [&](const Link& link, std::uint8_t eye, const Vec2f& measured, bool inlier) {
    const MapPoint& point = map.points()[link.point];
    const auto before = CameraView(predicted, map.cameras()[eye]).pixel_of(point.position);
    const auto after = CameraView(fit.world_from_body, map.cameras()[eye]).project(point.position);
    if (!before || !after) return;
    const Mat3& covariance = point.covariance;
    const Mat2 spread = square(view.sigma(link.keypoint)) * Mat2::Identity() +
                        after->d_point * covariance * after->d_point.transpose();
    const auto observations = static_cast<int>(point.seen.size());
    report.features.push_back(
        {.id = map_point_id(link.point),
         .camera = eye,
         .verdict = inlier ? Verdict::accepted : Verdict::gated_out,
         .reason = inlier ? "" : "It disagrees with the pose that most matches agree on.",
         .predicted = before->cast<float>(),
         .measured = measured,
         .innovation_covariance = spread.cast<float>(),
         .posterior_error = measured - after->pixel.cast<float>(),
         .times_predicted = observations,
         .times_measured = observations});
    add_depth(report.features.back(), point.position - fit.world_from_body.translation, covariance);
  };
  for (const bool inlier : {true, false}) {
    for (const Link& link : inlier ? fit.inliers : fit.outliers) {
      const Keypoint& keypoint = view[link.keypoint];
      add(link, 0, keypoint.pixel, inlier);
      if (keypoint.right_pixel && map.cameras().size() > 1)
        add(link, 1, *keypoint.right_pixel, inlier);
    }
  }
  report.gate_sigma = std::sqrt(kOutlierMiss);
}

}  // namespace slamscope
