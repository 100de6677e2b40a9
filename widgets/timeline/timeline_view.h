#pragma once

#include <QWidget>
#include <functional>

#include "core/playback/playback_controller.h"

namespace slamscope {

/// Consecutive frames in one tracking state.
struct Stretch {
  FrameRange frames;
  TrackingState state = TrackingState::starting;
};

/// What has been computed of one run.
struct Lane {
  QString name;
  QColor color;
  std::vector<Stretch> stretches;
};

struct TimelineMark {
  int frame = 0;
  Severity severity = Severity::info;
  QString title;
  QString cause;
};

/// The recording from end to end: events above, a lane for each run, the loop and the cursor.
class TimelineView : public QWidget {
 public:
  std::function<void(int frame)> on_seek;
  std::function<void(std::optional<FrameRange>)> on_loop;

  TimelineView();

  void set_content(int frame_count, std::vector<Lane> lanes, std::vector<TimelineMark> marks);
  void set_cursor(int frame, std::optional<FrameRange> loop);

  double x_of(double frame) const;
  QString tooltip_at(QPointF pointer) const;

 protected:
  bool event(QEvent* event) override;
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;

 private:
  int frame_under(QPointF pointer) const;
  std::vector<const TimelineMark*> marks_under(QPointF pointer) const;
  /// The loop's other end, if the pointer is on one of its handles.
  std::optional<int> opposite_loop_end(QPointF pointer) const;
  void paint_lanes(QPainter& painter) const;
  void paint_marks(QPainter& painter) const;
  void paint_loop(QPainter& painter) const;

  int last_frame_ = 0;
  std::vector<Lane> lanes_;
  std::vector<TimelineMark> marks_;
  int cursor_ = 0;
  std::optional<FrameRange> loop_;
  std::optional<int> loop_anchor_;  ///< The end that stays while the loop is being dragged.
};

}  // namespace slamscope
