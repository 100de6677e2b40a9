#pragma once

#include "core/estimators/ekf/recruiter.h"
#include "core/estimators/ekf/sighting.h"

namespace slamscope {

/// Map management (Kobzili and others, section 3.B.5): which landmarks are in the state, and what
/// is left of the others.
class MapKeeper {
 public:
  explicit MapKeeper(double scene_depth) : scene_{1 / scene_depth} {}

  /// Counts, removes and adds landmarks, and reports each one's fate and the map.
  void manage(SlamState& state, const std::vector<Sighting>& sightings, const MapFrame& frame,
              const MapOptions& options, FrameReport& report);

  /// Before a new start: every landmark stays where it is, those of `state` too if it is given.
  void settle_all(const SlamState* state);
  /// Takes over what a start-up has found out about the tracks.
  void adopt(Candidates candidates) { recruiter_.candidates() = std::move(candidates); }

  double scene_depth() const { return 1 / scene_.inverse; }
  bool knows_scene_depth() const { return scene_.measured; }
  void guess_scene_depth(double depth) { scene_ = {1 / depth}; }
  int dormant_count() const { return dormant_.size(); }
  std::size_t bytes() const { return recruiter_.bytes() + dormant_.bytes(); }

 private:
  void follow_scene_depth(const SlamState& state, const std::vector<Sighting>& sightings);
  /// Returns where the landmarks that stay are in the image.
  std::vector<Vec2> cull(SlamState& state, const std::vector<Sighting>& sightings,
                         const MapFrame& frame, const MapOptions& options, FrameReport& report);

  /// Keeps what is worth keeping of a landmark that leaves the state in good standing.
  void retire(const SlamState& state, const StateLandmark& landmark, LandmarkStatus status,
              std::vector<Landmark>& changes);

  Recruiter recruiter_;
  DormantMap dormant_;
  LandmarkMap map_;
  SceneDepth scene_;
};

}  // namespace slamscope
