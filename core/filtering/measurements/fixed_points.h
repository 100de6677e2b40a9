#pragma once

#include "core/filtering/corrections/update_options.h"
#include "core/filtering/measurements/point_observation.h"

namespace slamscope {

/// A point that a filter measures and does not estimate (Munguía and others, eq. 7).
struct FixedPoint {
  FeatureId id = 0;
  Vec3 position;
  Mat3 covariance;  ///< Relative to the cameras that have seen it.
  PointLook look;
};

/// What a global map gives a filter.
struct FixedPoints {
  std::shared_ptr<const std::vector<FixedPoint>> points;  ///< Null if there are none.
  int frame = 0;  ///< That of the last keyframe which went into them.
  int count = 0;  ///< The most that are measured in one frame.
};

/// One image, as a filter has it at one moment.
struct FixedPointFrame {
  const Features& features;
  const MountedCamera& camera;
  Se3 world_from_body;
  const UpdateOptions& options;
};

/// Chooses up to `count` map points in view, away from `occupied`, and looks for them. An
/// observation's landmark is its place in `map_points`.
std::vector<LandmarkObservation> observe_fixed_points(std::span<const FixedPoint> map_points,
                                                      int count, std::span<const Vec2> occupied,
                                                      const Covariance& covariance,
                                                      const FixedPointFrame& frame);

FeatureReport describe(const LandmarkObservation& observation, const FixedPoint& fixed,
                       const Se3& world_from_body);

/// A correction by map points alone, after the one that `report` tells of. It shrinks `covariance`,
/// adds the map points to the report, and returns the error to add to the state.
std::optional<VecX> correct_by_fixed_points(const FixedPoints& map_points, Covariance& covariance,
                                            const FixedPointFrame& frame, FrameReport& report);

}  // namespace slamscope
