#pragma once

#include "core/model/fusion_report.h"
#include "widgets/map/map_layers.h"
#include "widgets/map/map_view.h"
#include "widgets/map/placement.h"

namespace slamscope {

// The paths that a fusing filter's sources would give alone.

std::vector<LegendEntry> source_legend(const FusionReport& fusion);

/// Returns their labels. That of a path which runs away stays where it leaves `extent`.
std::vector<MapLabel> add_source_paths(Mesh& lines, const FusionReport& fusion,
                                       const Placement& placement,
                                       const std::vector<QVector3D>& extent,
                                       const Legend& switches);

}  // namespace slamscope
