#pragma once

#include "widgets/plots/plot_pages.h"

namespace slamscope {

// Both are there while the current run keeps a global map.

/// Loop candidates with their reasons and images, and the covisibility matrix.
PlotTab loops_tab(Workspace& workspace);
/// The latest bundle adjustment or pose graph, iteration by iteration.
PlotTab optimiser_tab(Workspace& workspace);

}  // namespace slamscope
