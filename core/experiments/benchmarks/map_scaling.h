#pragma once

#include <span>

#include "core/experiments/headless.h"

namespace slamscope {

/// A fast flight along a wall that the camera faces. It always has about as many landmarks in view
/// and never sees one again, so the map grows while the measurements a frame stay the same.
std::shared_ptr<const Dataset> growing_map_flight(int landmarks);

/// Medians over the frames around one size of the map.
struct MapCost {
  int landmarks = 0;  ///< That are still estimated, whether active or dormant.
  int measurements = 0;
  double seconds = 0;  ///< The estimator's, a frame.
};

/// Runs `spec` on one thread, from the truth and with room for every landmark, until its map has
/// passed each of `sizes`, which rise. The result is shorter if the map does not get that far.
std::vector<MapCost> measure_map_costs(const std::shared_ptr<const Dataset>& flight, RunSpec spec,
                                       std::span<const int> sizes, const Progress& progress = {});

}  // namespace slamscope
