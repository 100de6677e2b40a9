#pragma once

#include "widgets/plots/chart.h"

class QCPAxisRect;

namespace slamscope {

/// Gives the axes the theme's look and the chart's scale, and adds the chart's curves.
void fill_axes(QCPAxisRect& axes, const Chart& chart);

}  // namespace slamscope
