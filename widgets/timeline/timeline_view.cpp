#include "widgets/timeline/timeline_view.h"

#include <QMouseEvent>
#include <QPainter>
#include <QToolTip>

#include "widgets/style/glyph.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

constexpr double kInset = 8;
constexpr double kMarksMiddle = 8;
constexpr double kLanesTop = 16;
constexpr double kLanesHeight = 10;
constexpr double kReach = 5;

QBrush brush_of(TrackingState state, const QColor& run) {
  switch (state) {
    case TrackingState::starting:
      return faded(theme().muted, 0.6);
    case TrackingState::still:
      return faded(run, 0.5);
    case TrackingState::coasting:
      return {theme().warning, Qt::Dense4Pattern};
    case TrackingState::lost:
      return {theme().failure, Qt::DiagCrossPattern};
    case TrackingState::tracking:
      break;
  }
  return run;
}

}  // namespace

TimelineView::TimelineView() {
  setObjectName("timeline");
  setMinimumSize(160, 38);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
  setMouseTracking(true);
}

void TimelineView::set_content(int frame_count, std::vector<Lane> lanes,
                               std::vector<TimelineMark> marks) {
  last_frame_ = std::max(frame_count - 1, 0);
  lanes_ = std::move(lanes);
  marks_ = std::move(marks);
  update();
}

void TimelineView::set_cursor(int frame, std::optional<FrameRange> loop) {
  if (frame == cursor_ && loop == loop_) return;
  cursor_ = frame;
  loop_ = loop;
  update();
}

double TimelineView::x_of(double frame) const {
  return kInset + (width() - 2 * kInset) * std::clamp(frame / std::max(last_frame_, 1), 0.0, 1.0);
}

int TimelineView::frame_under(QPointF pointer) const {
  const double share = std::clamp((pointer.x() - kInset) / (width() - 2 * kInset), 0.0, 1.0);
  return qRound(share * last_frame_);
}

std::vector<const TimelineMark*> TimelineView::marks_under(QPointF pointer) const {
  std::vector<const TimelineMark*> found;
  if (pointer.y() >= kLanesTop - 2) return found;
  const auto distance = [&](const TimelineMark* mark) {
    return std::abs(x_of(mark->frame) - pointer.x());
  };
  for (const TimelineMark& mark : marks_) {
    if (distance(&mark) <= kReach) found.push_back(&mark);
  }
  std::ranges::sort(found, {}, distance);
  return found;
}

std::optional<int> TimelineView::opposite_loop_end(QPointF pointer) const {
  if (!loop_ || pointer.y() < kLanesTop + kLanesHeight) return std::nullopt;
  if (std::abs(x_of(loop_->first) - pointer.x()) <= kReach) return loop_->last;
  if (std::abs(x_of(loop_->last) - pointer.x()) <= kReach) return loop_->first;
  return std::nullopt;
}

QString TimelineView::tooltip_at(QPointF pointer) const {
  constexpr std::size_t kMostMarks = 4;
  const auto marks = marks_under(pointer);
  QString text;
  for (std::size_t i = 0; i < std::min(marks.size(), kMostMarks); ++i) {
    text += tooltip(QString("Frame %1: ").arg(marks[i]->frame) + marks[i]->title, marks[i]->cause);
  }
  if (marks.size() > kMostMarks)
    text += tooltip(QString("and %1 more").arg(marks.size() - kMostMarks));
  if (!marks.empty()) return text;

  const int frame = frame_under(pointer);
  for (const Lane& lane : lanes_) {
    const auto stretch = std::ranges::find_if(lane.stretches, [&](const Stretch& candidate) {
      return candidate.frames.first <= frame && frame <= candidate.frames.last;
    });
    text += lane.name + ": " +
            (stretch == lane.stretches.end() ? "not computed" : to_qt(name_of(stretch->state))) +
            '\n';
  }
  return tooltip(QString("Frame %1").arg(frame), text + "Shift-drag marks a loop");
}

bool TimelineView::event(QEvent* event) {
  if (event->type() != QEvent::ToolTip) return QWidget::event(event);
  const auto* help = static_cast<QHelpEvent*>(event);
  QToolTip::showText(help->globalPos(), tooltip_at(help->pos()), this);
  return true;
}

void TimelineView::mousePressEvent(QMouseEvent* event) {
  const QPointF pointer = event->position();
  loop_anchor_ = opposite_loop_end(pointer);
  if (loop_anchor_) return;
  if (event->button() != Qt::LeftButton || event->modifiers() == Qt::ShiftModifier) {
    loop_anchor_ = frame_under(pointer);
    on_loop(std::nullopt);
    return;
  }
  const auto marks = marks_under(pointer);
  on_seek(marks.empty() ? frame_under(pointer) : marks.front()->frame);
}

void TimelineView::mouseMoveEvent(QMouseEvent* event) {
  const int frame = frame_under(event->position());
  if (event->buttons() == Qt::NoButton) {
    setCursor(opposite_loop_end(event->position()) ? Qt::SizeHorCursor : Qt::PointingHandCursor);
  } else if (!loop_anchor_) {
    on_seek(frame);
  } else if (frame != *loop_anchor_) {
    on_loop(FrameRange{std::min(frame, *loop_anchor_), std::max(frame, *loop_anchor_)});
  }
}

void TimelineView::paint_lanes(QPainter& painter) const {
  painter.fillRect(QRectF(kInset, kLanesTop, width() - 2 * kInset, kLanesHeight), theme().control);
  const double pitch =
      (kLanesHeight + 1) / static_cast<double>(std::max<std::size_t>(lanes_.size(), 1));
  double top = kLanesTop;
  for (const Lane& lane : lanes_) {
    for (const auto& [frames, state] : lane.stretches) {
      const double left = x_of(frames.first - 0.5);
      painter.fillRect(QRectF(left, top, std::max(x_of(frames.last + 0.5) - left, 1.0),
                              std::max(pitch - 1, 1.0)),
                       brush_of(state, lane.color));
    }
    top += pitch;
  }
}

void TimelineView::paint_marks(QPainter& painter) const {
  // The gravest go on top, and of a crowd only those that can be told apart are drawn.
  for (const auto& [severity, glyph, color] :
       {std::tuple{Severity::info, Glyph::diamond, theme().muted},
        {Severity::warning, Glyph::triangle, theme().warning},
        {Severity::failure, Glyph::cross, theme().failure}}) {
    double free_from = 0;
    for (const TimelineMark& mark : marks_) {
      if (mark.severity != severity || x_of(mark.frame) < free_from) continue;
      paint_glyph(painter, glyph, {x_of(mark.frame), kMarksMiddle}, 3.2, color);
      free_from = x_of(mark.frame) + 4;
    }
  }
}

void TimelineView::paint_loop(QPainter& painter) const {
  if (!loop_) return;
  const double bottom = kLanesTop + kLanesHeight + 6;
  const QPointF first(x_of(loop_->first), bottom);
  const QPointF last(x_of(loop_->last), bottom);
  painter.fillRect(QRectF(QPointF(first.x(), 2), last), faded(theme().accent, 0.16));
  painter.setPen(QPen(theme().accent, 2));
  painter.drawLine(first, last);
  for (const QPointF& end : {first, last})
    paint_glyph(painter, Glyph::dot, end, 5.5, theme().accent);
}

void TimelineView::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  paint_lanes(painter);
  painter.setRenderHint(QPainter::Antialiasing);
  paint_loop(painter);
  paint_marks(painter);
  painter.setPen(QPen(theme().panel, 1.5));
  painter.setBrush(theme().text);
  painter.drawRoundedRect(QRectF(x_of(cursor_) - 3, kLanesTop - 5, 6, kLanesHeight + 10), 3, 3);
}

}  // namespace slamscope
