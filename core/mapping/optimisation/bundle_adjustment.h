#pragma once

#include "core/mapping/map/global_map.h"
#include "core/mapping/options.h"

namespace slamscope {

/// What a bundle adjustment is to minimise (Munguía and others, eq. 9), as plain data. Poses and
/// points are named by their places in it.
struct AdjustmentProblem {
  struct Reprojection {
    int pose = 0;
    int point = 0;
    int camera = 0;
    Vec2 pixel;
    double sigma = 1;
  };
  struct Edge {
    int from = 0;
    int to = 0;
    Se3 from_to;
    Vec6 weights;
  };
  struct Prior {
    int pose = 0;
    Se3 given;
    Vec6 weights;  ///< Zero for the axes that it says nothing of.
  };
  struct Range {
    int pose = 0;
    int point = 0;
    Beam beam;
  };

  struct Integration {
    int from = 0;
    int to = 0;
    std::shared_ptr<const std::vector<ImuStep>> steps;
    ImuModel imu;
  };

  std::vector<int> keyframes;  ///< Those that may move come first.
  int free_count = 0;
  std::vector<int> points;
  /// The standard deviations of a correction of the calibration, if it may be corrected.
  std::optional<Vec2> calibration_sigma;

  std::vector<Reprojection> reprojections;
  std::vector<Edge> edges;
  std::vector<Prior> priors;
  std::vector<Range> ranges;
  std::vector<Integration> integrations;
};

/// For the points that `window` sees. Other keyframes that see them take part, and stay fixed.
AdjustmentProblem adjustment_problem(const GlobalMap& map, std::vector<int> window,
                                     const MappingOptions& options);

/// Solves `problem` with robust losses and moves the map to the result, unless the solve fails.
/// The record names the points by their ids in `map`.
Optimisation adjust(GlobalMap& map, const AdjustmentProblem& problem, int max_iterations);

}  // namespace slamscope
