#pragma once

#include "widgets/plots/plot_pages.h"

namespace slamscope {

/// The health of the current run's particles over time, with the cursor's cloud beside it. The
/// caller gives the page's widget a parent.
PlotPage particles_page(Workspace& workspace);

}  // namespace slamscope
