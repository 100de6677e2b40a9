#pragma once

#include <array>
#include <span>

#include "widgets/plots/chart.h"

namespace slamscope {

class Workspace;

/// A tab of charts over time. A new one needs only a place in plot_pages().
struct PlotPage {
  const char* name;
  const char* help;
  int columns;  ///< Or 0, for as many as keep it to two rows.
  /// Must be cheap: it is asked whenever the runs change.
  bool (*has_content)(const Workspace&);
  std::vector<Chart> (*charts)(const Workspace&);
};

PlotPage errors_page();
PlotPage consistency_page();
PlotPage sensors_page();
PlotPage state_page();
PlotPage timing_page();

inline std::span<const PlotPage> plot_pages() {
  static const std::array kPages{errors_page(), consistency_page(), sensors_page(), state_page(),
                                 timing_page()};
  return kPages;
}

}  // namespace slamscope
