#include "core/filtering/map_policy/dormant_map.h"

#include <algorithm>

#include "core/vision/keypoints/keypoint_search.h"

namespace slamscope {
namespace {

/// A landmark's own covariance says nothing of the view having changed, so matches must be close.
constexpr int kMaxHammingDistance = 48;

/// The covariance of where a known point is predicted in the image.
Mat2 innovation_covariance(const FilterState& state, const NewLandmark& landmark,
                           const CameraFrame& frame) {
  const auto seen = project(landmark.sight.point, state.vehicle().world_from_body, frame.left());
  std::array<SparseRow, 2> rows;
  state.add_pose_blocks(rows, seen->d_orientation, Mat<2, 3>(-seen->d_anchor));
  return state.covariance().of(rows) + seen->d_ray * landmark.ray_noise * seen->d_ray.transpose() +
         square(frame.noise.sigma) * Mat2::Identity();
}

}  // namespace

std::vector<Landmark> DormantMap::trim(int limit) {
  std::vector<Landmark> settled;
  while (size() > limit) {
    const auto oldest = std::ranges::min_element(
        sleepers_, {}, [](const auto& entry) { return entry.second.record.last_measured_frame; });
    settled.emplace_back(oldest->second.point).status = LandmarkStatus::settled;
    sleepers_.erase(oldest);
  }
  return settled;
}

std::vector<NewLandmark> DormantMap::seen_again(const FilterState& state,
                                                const CameraFrame& frame) const {
  const Se3& pose = state.vehicle().world_from_body;
  const Se3 camera_from_world = (pose * frame.left().body_from_camera).inverse();
  const auto in_view = [&](const Sleeper& sleeper) -> std::optional<NewLandmark> {
    const Vec3 position = sleeper.point.position.cast<double>();
    const auto pixel = frame.left().intrinsics.project(camera_from_world * position);
    if (!pixel || !frame.left().intrinsics.contains(*pixel)) return std::nullopt;
    return known_landmark(sleeper.record, position, sleeper.point.covariance.cast<double>(), pose,
                          frame.left());
  };

  // Their errors are much the same error, and the correlation is gone. As in covariance
  // intersection, each is widened so that a whole view of them counts as one.
  const double sharing = std::max(1.0, static_cast<double>(state.landmarks().size()));
  std::vector<NewLandmark> found;
  const auto admit = [&](NewLandmark landmark, const Vec2f& pixel) {
    landmark.pixel = pixel.cast<double>();
    landmark.ray_noise *= sharing;
    found.push_back(landmark);
  };

  if (!frame.by_descriptor) {
    for (const Track& track : frame.features.tracks) {
      const auto sleeper = sleepers_.find(track.id);
      if (sleeper == sleepers_.end()) continue;
      if (const auto landmark = in_view(sleeper->second)) admit(*landmark, track.pixel);
    }
    return found;
  }
  for (const auto& [id, sleeper] : sleepers_) {
    const auto landmark = in_view(sleeper);
    if (!landmark) continue;
    const KeypointMatch match = search_ellipse(
        frame.features.keypoints, {.prediction = landmark->pixel,
                                   .covariance = innovation_covariance(state, *landmark, frame),
                                   .descriptor = sleeper.record.descriptor,
                                   .max_distance = kMaxHammingDistance});
    if (match.outcome == SearchOutcome::found)
      admit(*landmark, frame.features.keypoints[match.index].pixel);
  }
  return found;
}

}  // namespace slamscope
