#include "widgets/timeline/timeline_view.h"

#include <QMenu>
#include <QMouseEvent>
#include <QPainter>
#include <QToolTip>

#include "widgets/style/glyph.h"
#include "widgets/style/scale.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

constexpr double kInset = 8;
constexpr double kReach = 5;

double lanes_top() { return scaled(16); }
double lanes_height() { return scaled(10); }

struct Interval {
  double left = 0;
  double right = 0;
};

/// The first stretch of `within` that is not taken and has this width, or else the widest.
Interval free_room(Interval within, std::vector<Interval> taken, double width) {
  taken.push_back({within.right, within.right});
  std::ranges::sort(taken, {}, &Interval::left);
  Interval widest;
  double from = within.left;
  for (const auto& [left, right] : taken) {
    const Interval gap{from, std::min(left, within.right)};
    if (gap.right - gap.left >= width) return gap;
    if (gap.right - gap.left > widest.right - widest.left) widest = gap;
    from = std::max(from, right);
  }
  return widest;
}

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
  follow_scale(this, [this] { setMinimumSize(160, scaled(38)); });
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
  setMouseTracking(true);
}

void TimelineView::set_content(TimelineContent content) {
  content_ = std::move(content);
  update();
}

void TimelineView::set_cursor(int frame, std::optional<FrameRange> loop) {
  if (frame == cursor_ && loop == loop_) return;
  cursor_ = frame;
  loop_ = loop;
  update();
}

double TimelineView::x_of(double frame) const {
  return kInset +
         (width() - 2 * kInset) * std::clamp(frame / std::max(content_.last_frame, 1), 0.0, 1.0);
}

int TimelineView::frame_under(QPointF pointer) const {
  const double share = std::clamp((pointer.x() - kInset) / (width() - 2 * kInset), 0.0, 1.0);
  return qRound(share * content_.last_frame);
}

std::vector<const TimelineMark*> TimelineView::marks_under(QPointF pointer) const {
  std::vector<const TimelineMark*> found;
  if (pointer.y() >= lanes_top() - 2) return found;
  const auto distance = [&](const TimelineMark* mark) {
    return std::abs(x_of(mark->frame) - pointer.x());
  };
  for (const TimelineMark& mark : content_.marks) {
    if (distance(&mark) <= kReach) found.push_back(&mark);
  }
  std::ranges::sort(found, {}, distance);
  return found;
}

std::vector<const ChangeMark*> TimelineView::changes_under(QPointF pointer) const {
  std::vector<const ChangeMark*> found;
  for (const ChangeMark& mark : content_.changes) {
    const double distance = std::abs(x_of(mark.change.frame) - pointer.x());
    if (pointer.y() < lanes_top() && distance <= kReach) found.push_back(&mark);
  }
  return found;
}

std::vector<const FaultBand*> TimelineView::faults_under(QPointF pointer) const {
  std::vector<const FaultBand*> found;
  for (const FaultBand& band : content_.faults) {
    const bool within = pointer.x() >= x_of(band.frames.first) - kReach &&
                        pointer.x() <= x_of(band.frames.last) + kReach;
    if (pointer.y() < lanes_top() && within && !band.runs.isEmpty()) found.push_back(&band);
  }
  return found;
}

bool TimelineView::show_menu(QPointF pointer) {
  if (changes_under(pointer).empty() && faults_under(pointer).empty()) return false;
  auto* menu = new QMenu(this);
  menu->setAttribute(Qt::WA_DeleteOnClose);
  const auto add = [&](const QString& text, const std::function<void()>& command) {
    menu->addAction(button_text(text), this, command);
  };
  for (const ChangeMark* mark : changes_under(pointer)) {
    add(QString("Remove the change at frame %1: ").arg(mark->change.frame) + mark->text,
        [this, removed = *mark] { on_remove_change(removed); });
  }
  for (const FaultBand* band : faults_under(pointer)) {
    const QString name = to_qt(describe_fault(band->fault));
    add("Edit: " + name, [this, fault = band->fault] { on_edit_fault(fault); });
    add("Remove: " + name, [this, fault = band->fault] { on_remove_fault(fault); });
  }
  menu->popup(mapToGlobal(pointer).toPoint());
  return true;
}

std::optional<int> TimelineView::opposite_loop_end(QPointF pointer) const {
  if (!loop_ || pointer.y() < lanes_top() + lanes_height()) return std::nullopt;
  if (std::abs(x_of(loop_->first) - pointer.x()) <= kReach) return loop_->last;
  if (std::abs(x_of(loop_->last) - pointer.x()) <= kReach) return loop_->first;
  return std::nullopt;
}

QString TimelineView::tooltip_at(QPointF pointer) const {
  constexpr std::size_t kMostMarks = 4;
  const auto marks = marks_under(pointer);
  QString text;
  for (const ChangeMark* mark : changes_under(pointer)) {
    text += tooltip(QString("From frame %1: ").arg(mark->change.frame) + mark->text,
                    "Right-click to remove this change.");
  }
  for (const FaultBand* band : faults_under(pointer)) {
    text += tooltip(to_qt(describe_fault(band->fault)),
                    "In " + band->runs + ".\nRight-click to edit or remove this fault.");
  }
  for (std::size_t i = 0; i < std::min(marks.size(), kMostMarks); ++i) {
    text += tooltip(QString("Frame %1: ").arg(marks[i]->frame) + marks[i]->title, marks[i]->cause);
  }
  if (marks.size() > kMostMarks)
    text += tooltip(QString("and %1 more").arg(marks.size() - kMostMarks));
  if (!text.isEmpty()) return text;

  const int frame = frame_under(pointer);
  for (const Lane& lane : content_.lanes) {
    const auto stretch = std::ranges::find_if(lane.stretches, [&](const Stretch& candidate) {
      return candidate.frames.first <= frame && frame <= candidate.frames.last;
    });
    text += lane.name + ": " +
            (stretch == lane.stretches.end() ? "not computed" : to_qt(name_of(stretch->state))) +
            '\n';
  }
  return tooltip(QString("Frame %1").arg(frame),
                 text + "Shift-drag marks a loop\nCtrl-drag blacks out the camera");
}

bool TimelineView::event(QEvent* event) {
  if (event->type() != QEvent::ToolTip) return QWidget::event(event);
  const auto* help = static_cast<QHelpEvent*>(event);
  QToolTip::showText(help->globalPos(), tooltip_at(help->pos()), this);
  return true;
}

void TimelineView::mousePressEvent(QMouseEvent* event) {
  const QPointF pointer = event->position();
  dragging_ = event->button() != Qt::RightButton || !show_menu(pointer);
  if (!dragging_) return;
  if (event->button() == Qt::LeftButton && event->modifiers() == Qt::ControlModifier) {
    blackout_anchor_ = frame_under(pointer);
    return;
  }
  loop_anchor_ = opposite_loop_end(pointer);
  if (loop_anchor_) return;
  if (event->button() != Qt::LeftButton || event->modifiers() == Qt::ShiftModifier) {
    loop_anchor_ = frame_under(pointer);
    on_loop(std::nullopt);
    return;
  }
  const auto changes = changes_under(pointer);
  const auto marks = marks_under(pointer);
  if (!changes.empty()) {
    on_seek(changes.front()->change.frame);
  } else {
    on_seek(marks.empty() ? frame_under(pointer) : marks.front()->frame);
  }
}

void TimelineView::mouseDoubleClickEvent(QMouseEvent* event) {
  const auto faults = faults_under(event->position());
  if (event->button() != Qt::LeftButton || faults.empty()) {
    mousePressEvent(event);
    return;
  }
  dragging_ = false;
  on_edit_fault(faults.back()->fault);
}

void TimelineView::mouseMoveEvent(QMouseEvent* event) {
  const int frame = frame_under(event->position());
  if (event->buttons() == Qt::NoButton || !dragging_) {
    setCursor(opposite_loop_end(event->position()) ? Qt::SizeHorCursor : Qt::PointingHandCursor);
  } else if (blackout_anchor_) {
    blackout_ = {std::min(frame, *blackout_anchor_), std::max(frame, *blackout_anchor_)};
    update();
  } else if (!loop_anchor_) {
    on_seek(frame);
  } else if (frame != *loop_anchor_) {
    on_loop(FrameRange{std::min(frame, *loop_anchor_), std::max(frame, *loop_anchor_)});
  }
}

void TimelineView::mouseReleaseEvent(QMouseEvent* /*event*/) {
  blackout_anchor_.reset();
  const std::optional<FrameRange> frames = std::exchange(blackout_, std::nullopt);
  update();
  if (frames && frames->first != frames->last) on_black_out(*frames);
}

QRectF TimelineView::area_of(FrameRange frames) const {
  const double left = x_of(frames.first - 0.5);
  return {left, 1, std::max(x_of(frames.last + 0.5) - left, 2.0), lanes_top() + lanes_height() + 2};
}

void TimelineView::paint_blindness(QPainter& painter) const {
  const QString caption = "no vision";
  painter.setFont(tick_font());
  painter.setPen(theme().text);
  for (const FrameRange frames : content_.blind) {
    QRectF area = area_of(frames);
    area.setBottom(height());
    painter.fillRect(area, faded(theme().muted, 0.28));
    area.setTop(lanes_top() + lanes_height());
    if (area.width() > painter.fontMetrics().horizontalAdvance(caption) + 4)
      painter.drawText(area, Qt::AlignCenter, caption);
  }
}

void TimelineView::paint_lanes(QPainter& painter) const {
  painter.fillRect(QRectF(kInset, lanes_top(), width() - 2 * kInset, lanes_height()),
                   theme().control);
  const double pitch =
      (lanes_height() + 1) / static_cast<double>(std::max<std::size_t>(content_.lanes.size(), 1));
  double top = lanes_top();
  for (const Lane& lane : content_.lanes) {
    for (const auto& [frames, state] : lane.stretches) {
      const double left = x_of(frames.first - 0.5);
      painter.fillRect(QRectF(left, top, std::max(x_of(frames.last + 0.5) - left, 1.0),
                              std::max(pitch - 1, 1.0)),
                       brush_of(state, lane.color));
    }
    top += pitch;
  }
}

void TimelineView::paint_faults(QPainter& painter) const {
  for (const FaultBand& band : content_.faults)
    painter.fillRect(area_of(band.frames), faded(theme().failure, 0.3));

  // A label goes where no mark and no other label is.
  std::vector<Interval> taken;
  const auto take = [&](int frame) {
    taken.push_back({x_of(frame) - scaled(8), x_of(frame) + scaled(8)});
  };
  for (const TimelineMark& mark : content_.marks) take(mark.frame);
  for (const ChangeMark& mark : content_.changes) take(mark.change.frame);
  painter.setFont(small_font());
  painter.setPen(theme().text);
  for (const FaultBand& band : content_.faults) {
    const QRectF area = area_of(band.frames);
    const QString name = to_qt(info_of(band.fault.kind).label);
    const double width = painter.fontMetrics().horizontalAdvance(name) + 2;
    const auto [left, right] = free_room({area.left() + 5, area.right() - 3}, taken, width);
    if (right - left < std::min<double>(width, scaled(36))) continue;
    painter.drawText(QRectF(left, 0, right - left, lanes_top()), Qt::AlignVCenter,
                     painter.fontMetrics().elidedText(name, Qt::ElideRight, qRound(right - left)));
    taken.push_back({left, std::min(left + width, right) + scaled(8)});
  }
}

void TimelineView::paint_marks(QPainter& painter) const {
  // Of a crowd, only those that can be told apart are drawn, the gravest first.
  std::vector<double> drawn;
  for (const auto& [severity, glyph, color] :
       {std::tuple{Severity::failure, Glyph::cross, theme().failure},
        {Severity::warning, Glyph::triangle, theme().warning},
        {Severity::info, Glyph::diamond, theme().muted}}) {
    for (const TimelineMark& mark : content_.marks) {
      const double x = x_of(mark.frame);
      const auto is_close = [x, least = scaled(7)](double other) {
        return std::abs(other - x) < least;
      };
      if (mark.severity != severity || std::ranges::any_of(drawn, is_close)) continue;
      paint_glyph(painter, glyph, {x, lanes_top() / 2}, 3.2, color);
      drawn.push_back(x);
    }
  }
  for (const ChangeMark& mark : content_.changes) {
    const double x = x_of(mark.change.frame);
    painter.setPen(QPen(theme().panel, 1));
    painter.setBrush(mark.color);
    painter.drawPolygon(
        QPolygonF({{x - 5, 3}, {x + 5, 3}, {x + 5, 9}, {x, lanes_top() - 1}, {x - 5, 9}}));
  }
}

void TimelineView::paint_loop(QPainter& painter) const {
  if (!loop_) return;
  const double bottom = lanes_top() + lanes_height() + 6;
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
  paint_blindness(painter);
  paint_faults(painter);
  paint_lanes(painter);
  if (blackout_) painter.fillRect(area_of(*blackout_), faded(theme().failure, 0.5));
  painter.setRenderHint(QPainter::Antialiasing);
  paint_loop(painter);
  paint_marks(painter);
  painter.setPen(QPen(theme().panel, 1.5));
  painter.setBrush(theme().text);
  painter.drawRoundedRect(QRectF(x_of(cursor_) - 3, lanes_top() - 5, 6, lanes_height() + 10), 3, 3);
}

}  // namespace slamscope
