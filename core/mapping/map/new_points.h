#pragma once

#include "core/mapping/map/global_map.h"

namespace slamscope {

/// A filter's landmark that has converged, and the keypoint that shows it.
struct ConvergedLandmark {
  int keypoint = 0;
  Vec3 in_body;
};

/// Gives points to the newest keyframe's keypoints that have none (Munguía and others, section
/// 3.2): the filter's converged landmarks, then tracks, then keypoints until it sees `wanted`.
void create_points(GlobalMap& map, std::span<const ConvergedLandmark> converged, int wanted);

}  // namespace slamscope
