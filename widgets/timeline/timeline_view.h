#pragma once

#include <QWidget>
#include <functional>

#include "widgets/timeline/timeline_content.h"

namespace slamscope {

/// The recording from end to end: events and changes above, a lane for each run, faults and
/// stretches without vision as shading, the loop and the cursor.
class TimelineView : public QWidget {
 public:
  std::function<void(int frame)> on_seek;
  std::function<void(std::optional<FrameRange>)> on_loop;
  std::function<void(FrameRange)> on_black_out;
  std::function<void(const ChangeMark&)> on_remove_change;
  std::function<void(const Fault&)> on_edit_fault;
  std::function<void(const Fault&)> on_remove_fault;

  TimelineView();

  void set_content(TimelineContent content);
  const TimelineContent& content() const { return content_; }
  void set_cursor(int frame, std::optional<FrameRange> loop);

  double x_of(double frame) const;
  QString tooltip_at(QPointF pointer) const;

 protected:
  bool event(QEvent* event) override;
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;

 private:
  int frame_under(QPointF pointer) const;
  std::vector<const TimelineMark*> marks_under(QPointF pointer) const;
  std::vector<const ChangeMark*> changes_under(QPointF pointer) const;
  std::vector<const FaultBand*> faults_under(QPointF pointer) const;
  /// False if there is nothing under the pointer to offer commands for.
  bool show_menu(QPointF pointer);
  /// The loop's other end, if the pointer is on one of its handles.
  std::optional<int> opposite_loop_end(QPointF pointer) const;
  QRectF area_of(FrameRange frames) const;
  void paint_blindness(QPainter& painter) const;
  void paint_lanes(QPainter& painter) const;
  void paint_faults(QPainter& painter) const;
  void paint_marks(QPainter& painter) const;
  void paint_loop(QPainter& painter) const;

  TimelineContent content_;
  int cursor_ = 0;
  std::optional<FrameRange> loop_;
  bool dragging_ = false;
  std::optional<int> loop_anchor_;      ///< The end that stays while the loop is being dragged.
  std::optional<int> blackout_anchor_;  ///< Where the drag of a blackout began.
  std::optional<FrameRange> blackout_;  ///< What it covers so far.
};

}  // namespace slamscope
