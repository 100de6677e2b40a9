#pragma once

#include <QWidget>
#include <functional>

#include "widgets/plots/chart.h"

class QCPAxisRect;
class QCustomPlot;

namespace slamscope {

/// A grid of charts with one time axis and one cursor.
class TimePlot : public QWidget {
 public:
  std::function<void(double time)> on_seek;

  TimePlot();

  void set_charts(std::vector<Chart> charts, int columns);
  const std::vector<Chart>& charts() const { return charts_; }

  /// The length of the recording. Shows all of it.
  void set_duration(double seconds);
  void show_all();
  TimeSpan shown_span() const { return span_; }

  /// Repaints the cursor's layer alone, unless a zoomed view has to turn the page to keep up.
  void set_cursor(double time);
  /// How often the curves have been drawn.
  int replots() const { return replots_; }

 protected:
  bool eventFilter(QObject* watched, QEvent* event) override;

 private:
  class Headings;

  void build_grid(int columns);
  void show_span(TimeSpan span);
  void drag(const QMouseEvent& event);
  /// Of the chart at `pointer`, or of the nearest.
  QCPAxisRect* axes_at(QPointF pointer) const;

  QCustomPlot* plot_;
  std::vector<Chart> charts_;
  std::vector<QCPAxisRect*> axes_;  ///< One for each chart.
  int columns_ = 0;
  double duration_ = 1;
  TimeSpan span_;
  double cursor_ = 0;
  QPointF pressed_at_;
  double grabbed_time_ = 0;
  int replots_ = 0;
};

}  // namespace slamscope
