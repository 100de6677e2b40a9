#pragma once

#include "widgets/plots/plot_pages.h"

namespace slamscope {

class NearbyReports;

/// The errors of a variable structure filter inside its layer, with its gain curve beside them.
/// The caller gives the page's widget a parent.
PlotPage boundary_page(Workspace& workspace, NearbyReports& nearby);

}  // namespace slamscope
