#pragma once

#include "core/mapping/loops/loop_detection.h"

namespace slamscope {

struct LoopCorrection {
  Optimisation pose_graph;
  double stretch = 1;  ///< Of lengths around the newest keyframe.
};

/// Spreads the loop's error over the keyframes by a pose graph, moves each point with its first
/// keyframe (Munguía and others, eqs. 12 and 13), and joins the two sides. If the solve fails, the
/// map stays as it is.
LoopCorrection close_loop(GlobalMap& map, const Loop& loop, Freedom freedom, bool free_poses);

}  // namespace slamscope
