#pragma once

#include <QTimer>

#include "widgets/controls/card.h"

class QStackedWidget;
class QTabBar;

namespace slamscope {

class Legend;
class TimePlot;
class Workspace;

/// A tab for each of plot_pages() that has something to show. All share one time axis and cursor.
class PlotPanel : public Card {
 public:
  explicit PlotPanel(Workspace& workspace);

  /// Adds a tab that shows `content` in place of charts. It is always there, and gets the next
  /// number key. Call it before the menus are made.
  void add_tab(const QString& name, const QString& help, QWidget* content);

 private:
  void add_label(const QString& name, const QString& help);
  void show_runs();
  void show_page();

  Workspace* workspace_;
  QTabBar* tabs_;
  QStackedWidget* contents_;  ///< The charts, then what add_tab was given.
  Legend* legend_;
  TimePlot* plot_;
  QTimer replot_timer_;
};

}  // namespace slamscope
