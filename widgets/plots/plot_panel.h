#pragma once

#include <QTimer>

#include "widgets/controls/card.h"

class QTabBar;

namespace slamscope {

class Legend;
class TimePlot;
class Workspace;

/// A tab for each of plot_pages() that has something to show. All share one time axis and cursor.
class PlotPanel : public Card {
 public:
  explicit PlotPanel(Workspace& workspace);

 private:
  void show_runs();
  void show_page();

  Workspace* workspace_;
  QTabBar* tabs_;
  Legend* legend_;
  TimePlot* plot_;
  QTimer replot_timer_;
};

}  // namespace slamscope
