#pragma once

#include "core/estimators/gimbal/options.h"
#include "core/filtering/anchors.h"

namespace slamscope {

struct GimbalLandmark : LandmarkRecord {
  std::optional<FeatureId> track;
};

/// What became of the points in one image.
struct GimbalSightings {
  std::vector<Anchor> anchors;  ///< The filter's own, then those of the global map.
  /// One for each landmark of the state, in its order, then those of some anchors.
  std::vector<Sighting> all;
};

/// The landmarks of the state, in its order, and the anchors that they have become.
class GimbalMap {
 public:
  const std::vector<GimbalLandmark>& landmarks() const { return landmarks_; }

  /// Predicts and looks for landmarks and anchors.
  GimbalSightings sight(const EuclideanState& state, const AnchorSet& global,
                        const AnchorFrame& frame, const GimbalOptions& options);

  /// Reports the sightings, deletes what has failed or left the view, and fixes the landmarks that
  /// have converged (Munguía and others, eq. 20).
  void cull(EuclideanState& state, const GimbalSightings& sightings, const GimbalOptions& options,
            FrameReport& report);
  /// Adds landmarks where the image has none, by adaptive non-maximal suppression.
  void top_up(EuclideanState& state, const Ground& ground, const Rig& rig, const Features& features,
              const GimbalOptions& options, FrameReport& report);

  /// The whole map. Call it once a frame.
  LandmarkMap snapshot(const EuclideanState& state);
  std::size_t bytes() const {
    return landmarks_.size() * sizeof(GimbalLandmark) + own_.size() * sizeof(OwnAnchor);
  }

 private:
  struct OwnAnchor : Anchor {
    int since = 0;
    int last_measured_frame = 0;
  };

  void cull_anchors(const EuclideanState& state, const GimbalSightings& sightings,
                    const GimbalOptions& options, FrameReport& report);

  std::vector<GimbalLandmark> landmarks_;
  std::vector<OwnAnchor> own_;
  std::vector<Landmark> settled_;  ///< Since the last snapshot.
  LandmarkMap map_;
  FeatureId next_id_ = 0;
};

}  // namespace slamscope
