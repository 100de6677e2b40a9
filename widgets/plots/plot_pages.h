#pragma once

#include <functional>

#include "widgets/plots/chart.h"

class QWidget;

namespace slamscope {

class Workspace;

/// A tab of charts over time. A new one needs only a place in PlotPanel's list.
struct PlotPage {
  const char* name;
  const char* help;
  int columns;  ///< Or 0, for as many as keep it to two rows.
  /// Must be cheap: it is asked whenever the runs change.
  std::function<bool(const Workspace&)> has_content;
  std::function<std::vector<Chart>(const Workspace&)> charts;
  QWidget* beside = nullptr;     ///< Shown to the right of the charts.
  bool follows_feature = false;  ///< It zooms to the selected feature's life.
};

PlotPage errors_page();
PlotPage consistency_page();
PlotPage sensors_page();
PlotPage state_page();
PlotPage timing_page();

}  // namespace slamscope
