#pragma once

#include "core/filtering/map_policy/candidates.h"
#include "core/filtering/map_policy/dormant_map.h"
#include "core/filtering/map_policy/map_options.h"

namespace slamscope {

/// The typical distance to what is in view.
struct SceneDepth {
  double inverse = 1;
  bool measured = false;
};

/// Chooses the points that become landmarks, and their first inverse depth.
class LandmarkSelection {
 public:
  /// Keeps up with the tracks. Call it once a frame, after the correction.
  void observe(const FilterState& state, const CameraFrame& frame);
  /// Enough new landmarks to fill the view, as far as can be from those at `occupied`.
  /// Dormant ones that are seen again come first.
  std::vector<NewLandmark> select(const FilterState& state, const DormantMap& dormant,
                                  const std::vector<Vec2>& occupied, const CameraFrame& frame,
                                  const SceneDepth& scene, const MapOptions& options);

  Candidates& candidates() { return candidates_; }
  std::size_t bytes() const { return candidates_.bytes(); }

 private:
  struct Offer;

  std::vector<Offer> tracks(const FilterState& state, const CameraFrame& frame) const;
  static std::vector<Offer> keypoints(const CameraFrame& frame);
  std::optional<Parallax> parallax_of(const Track& track, const FilterState& state,
                                      const CameraFrame& frame) const;
  SceneDepth depth_at(const Vec2& pixel, const FilterState& state, const CameraFrame& frame,
                      const SceneDepth& scene) const;

  Candidates candidates_;
  FeatureId next_id_ = 0;  ///< For landmarks that have no track to be named after.
};

}  // namespace slamscope
