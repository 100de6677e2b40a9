#pragma once

#include "core/filtering/point_sighting.h"
#include "core/filtering/update_options.h"

namespace slamscope {

/// A point that a filter measures and does not estimate (Munguía and others, eq. 7).
struct Anchor {
  FeatureId id = 0;
  Vec3 position;
  Mat3 covariance;  ///< Relative to the cameras that have seen it.
  PointLook look;
};

/// What a global map gives a filter.
struct AnchorSet {
  std::shared_ptr<const std::vector<Anchor>> points;  ///< Null if there are none.
  int frame = 0;  ///< That of the last keyframe which went into them.
  int count = 0;  ///< The most that are measured in one frame.
};

/// One image, as a filter has it at one moment.
struct AnchorFrame {
  const Features& features;
  const MountedCamera& camera;
  Se3 world_from_body;
  const UpdateOptions& options;
};

/// Chooses up to `count` anchors in view, away from `occupied`, and looks for them. A sighting's
/// landmark is its place in `anchors`.
std::vector<Sighting> sight_anchors(std::span<const Anchor> anchors, int count,
                                    std::span<const Vec2> occupied, const Covariance& covariance,
                                    const AnchorFrame& frame);

FeatureReport describe(const Sighting& sighting, const Anchor& anchor, const Se3& world_from_body);

/// A correction by anchors alone, after the one that `report` tells of. It shrinks `covariance`,
/// adds the anchors to the report, and returns the error to add to the state.
std::optional<VecX> correct_by_anchors(const AnchorSet& anchors, Covariance& covariance,
                                       const AnchorFrame& frame, FrameReport& report);

}  // namespace slamscope
