#pragma once

#include "core/geometry/sim3.h"
#include "core/mapping/options.h"
#include "core/model/mapping_report.h"

namespace slamscope {

/// Poses, and how pairs of them should lie to each other (Munguía and others, eq. 12).
struct PoseGraph {
  struct Edge {
    int from = 0;  ///< A place in `poses`.
    int to = 0;
    Sim3 from_to;
    Vec<7> weights;
    bool suspect = false;  ///< It gets a robust loss.
  };

  std::vector<Sim3> poses;  ///< World from body. The first stays where it is.
  std::vector<Edge> edges;
};

/// Moves the poses as far as `freedom` allows, unless the solve fails. The record names no
/// keyframes.
Optimisation optimise(PoseGraph& graph, Freedom freedom);

}  // namespace slamscope
