#pragma once

#include "widgets/plots/plot_pages.h"

namespace slamscope {

class Legend;

/// Sweeps and Monte Carlo studies of the open runs.
PlotTab experiments_tab(Workspace& workspace);

QWidget* make_sweep_view(Workspace& workspace);
QWidget* make_monte_carlo_view(Workspace& workspace, Legend& legend);

}  // namespace slamscope
