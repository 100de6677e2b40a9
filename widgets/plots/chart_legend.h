#pragma once

#include "widgets/controls/legend.h"
#include "widgets/plots/chart.h"

namespace slamscope {

/// An entry for each group of curves.
std::vector<LegendEntry> legend_of(const std::vector<Chart>& charts);

/// Drops the curves that are switched off, and the charts that this empties. A chart with a scale
/// of its own keeps its place, so that its neighbours keep theirs.
void drop_switched_off(std::vector<Chart>& charts, const Legend& switches);

}  // namespace slamscope
