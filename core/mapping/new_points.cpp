#include "core/mapping/new_points.h"

#include <algorithm>

#include "core/filtering/candidates.h"
#include "core/filtering/euclidean_point.h"
#include "core/mapping/linking.h"
#include "core/mapping/pose_fit.h"

namespace slamscope {
namespace {

constexpr int kTrackMemory = 12;  ///< In keyframes.
constexpr int kPartners = 3;

// In standard deviations of a keypoint.
constexpr double kMinParallax = 5;
constexpr double kMaxTrackMiss = 4;
constexpr double kMaxKeypointMiss = 2;

class PointMaker {
 public:
  explicit PointMaker(GlobalMap& map)
      : map_(&map),
        newest_(map.keyframes().end() - 1),
        view_(map.keyframes()[newest_].view),
        recent_(map.before(newest_, kTrackMemory)),
        angle_sigma_(view_->pixel_sigma() / map.cameras()[0].intrinsics.focal_length.mean()) {}

  const std::vector<int>& made() const { return made_; }
  int seen() const {
    return view_->size() -
           static_cast<int>(std::ranges::count(map_->keyframes()[newest_].points, kNoPoint));
  }

  void from_filter(const ConvergedLandmark& landmark) {
    if (is_free(newest_, landmark.keypoint))
      make(landmark.keypoint, map_->pose_of(newest_) * landmark.in_body, LandmarkOrigin::converged);
  }

  /// From the two sightings of each track that are the farthest apart.
  void from_tracks() {
    for (int i = 0; i < view_->size(); ++i) {
      if (!is_free(newest_, i) || !(*view_)[i].track) continue;
      std::optional<Parallax> widest;
      for (const Observation& earlier : earlier_sightings(i)) {
        const Parallax seen = parallax(line({newest_, i}), line(earlier));
        if (!widest || seen.baseline > widest->baseline) widest = seen;
      }
      if (!widest || !has_depth(*widest, kMaxTrackMiss)) from_stereo(i);
      if (!widest || !is_free(newest_, i) || widest->miss > kMaxTrackMiss * angle_sigma_) continue;
      // With little parallax, what is measured is drawn towards the depth of the scene.
      const double weight =
          square(widest->baseline / (angle_sigma_ * map_->keyframes()[newest_].depth));
      const double blend =
          (1 / map_->keyframes()[newest_].depth + weight * widest->inverse_depth) / (1 + weight);
      make(i, position(i, {std::max(blend, 1 / map_->farthest_from(newest_))}));
    }
  }

  void from_stereo(int i) {
    const Keypoint& keypoint = (*view_)[i];
    if (map_->cameras().size() < 2 || !keypoint.right_pixel) return;
    const auto point =
        triangulate(view_->pixel(i), keypoint.right_pixel->cast<double>(), map_->cameras());
    const double farthest = baseline_of(map_->cameras()) / (2 * angle_sigma_);
    if (point && point->position.norm() < farthest)
      make(i, map_->pose_of(newest_) * point->position);
  }

  /// Matches by descriptor, checked against the epipolar geometry (eq. 23).
  void from_keypoints(int partner, int wanted) {
    const auto theirs = map_->keyframes()[partner].view;
    std::vector<std::pair<int, int>> pairs = match_views(*view_, *theirs);
    std::ranges::stable_sort(pairs, {}, [&](const auto& pair) {
      return hamming_distance((*view_)[pair.first].descriptor, (*theirs)[pair.second].descriptor);
    });
    for (int missing = wanted - seen(); const auto& [i, j] : pairs) {
      if (missing <= 0 || !is_free(newest_, i) || !is_free(partner, j)) continue;
      const Parallax found = parallax(line({newest_, i}), line({partner, j}));
      if (!has_depth(found, kMaxKeypointMiss * (*view_)[i].scale)) continue;
      map_->observe(make(i, position(i, found)), {partner, j});
      --missing;
    }
  }

 private:
  bool is_free(int keyframe, int i) const {
    return map_->keyframes()[keyframe].points[i] == kNoPoint;
  }

  /// Poses on the two sides of a loss of tracking do not fit each other.
  bool is_after_break(int keyframe) const {
    const std::optional<Odometry>& odometry = map_->keyframes()[keyframe].odometry;
    return odometry && odometry->broken;
  }

  SightLine line(const Observation& observation) const {
    const Se3 camera = map_->camera_pose(observation.keyframe);
    return {camera.translation, camera.rotation * map_->keyframes()[observation.keyframe].view->ray(
                                                      observation.keypoint)};
  }

  bool has_depth(const Parallax& seen, double max_miss) const {
    return seen.inverse_depth * seen.baseline > kMinParallax * angle_sigma_ &&
           seen.miss < max_miss * angle_sigma_;
  }

  Vec3 position(int i, const Parallax& seen) const {
    const SightLine now = line({newest_, i});
    return now.origin + now.direction / seen.inverse_depth;
  }

  std::vector<Observation> earlier_sightings(int i) const {
    std::vector<Observation> sightings;
    const std::optional<FeatureId> track = (*view_)[i].track;
    for (const int id : recent_) {
      const auto there = track ? map_->keyframes()[id].view->of_track(*track) : std::nullopt;
      if (!there) break;
      sightings.push_back({id, *there});
      if (is_after_break(id) || is_after_break(newest_)) break;
    }
    return sightings;
  }

  int make(int i, const Vec3& at, LandmarkOrigin origin = LandmarkOrigin::triangulated) {
    const int point = map_->add_point(at, origin, {newest_, i});
    for (const Observation& earlier : earlier_sightings(i)) map_->observe(point, earlier);
    made_.push_back(point);
    return point;
  }

  GlobalMap* map_;
  int newest_;
  std::shared_ptr<const View> view_;
  std::vector<int> recent_;
  double angle_sigma_;
  std::vector<int> made_;
};

}  // namespace

int create_points(GlobalMap& map, std::span<const ConvergedLandmark> converged, int wanted) {
  const int newest = map.keyframes().end() - 1;
  PointMaker maker(map);
  for (const ConvergedLandmark& landmark : converged) maker.from_filter(landmark);
  maker.from_tracks();
  for (const int partner : map.before(newest, kPartners)) {
    if (maker.seen() < wanted) maker.from_keypoints(partner, wanted);
  }
  for (const int neighbour : map.neighbourhood(newest, 2 * kPartners))
    look_for(map, neighbour, maker.made());
  return static_cast<int>(maker.made().size());
}

}  // namespace slamscope
