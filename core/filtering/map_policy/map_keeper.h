#pragma once

#include "core/filtering/map_policy/landmark_selection.h"
#include "core/filtering/measurements/ray_observation.h"

namespace slamscope {

/// Map management (Kobzili and others, section 3.B.5): which landmarks are in the state, and what
/// is left of the others.
class MapKeeper {
 public:
  explicit MapKeeper(double scene_depth) : scene_{1 / scene_depth} {}

  /// Counts, removes and adds landmarks, and reports each one's fate and the map.
  void manage(FilterState& state, const std::vector<LandmarkObservation>& observations,
              const CameraFrame& frame, const MapOptions& options, FrameReport& report);

  /// Adds points that were never in the state, and gives the whole map.
  const LandmarkMap& settle(std::vector<Landmark> points) {
    map_.store(std::move(points));
    return map_;
  }

  /// Before a new start: every landmark stays where it is, those of `state` too if it is given.
  void settle_all(const FilterState* state);
  /// Takes over what an initialiser has found out about the tracks.
  void adopt(Candidates candidates) { selection_.candidates() = std::move(candidates); }

  double scene_depth() const { return 1 / scene_.inverse; }
  bool knows_scene_depth() const { return scene_.measured; }
  void guess_scene_depth(double depth) { scene_ = {1 / depth}; }
  int dormant_count() const { return dormant_.size(); }
  std::size_t bytes() const { return selection_.bytes() + dormant_.bytes(); }

 private:
  void follow_scene_depth(const FilterState& state,
                          std::span<const LandmarkObservation> observations);
  /// Returns where the landmarks that stay are in the image.
  std::vector<Vec2> cull(FilterState& state, std::span<const LandmarkObservation> observations,
                         const CameraFrame& frame, const MapOptions& options, FrameReport& report);

  /// Keeps what is worth keeping of a landmark that leaves the state in good standing.
  void retire(const FilterState& state, const StateLandmark& landmark, LandmarkStatus status,
              std::vector<Landmark>& changes);

  LandmarkSelection selection_;
  DormantMap dormant_;
  LandmarkMap map_;
  SceneDepth scene_;
};

}  // namespace slamscope
