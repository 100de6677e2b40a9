#include "widgets/controls/canvas.h"

#include <QMouseEvent>
#include <QPainter>
#include <QToolTip>
#include <cmath>

#include "widgets/style/theme.h"

namespace slamscope {

Canvas::Canvas() {
  setMinimumSize(200, 120);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
  setFocusPolicy(Qt::ClickFocus);
  setAttribute(Qt::WA_OpaquePaintEvent);
}

void Canvas::paint_message(QPainter& painter, const QString& message) const {
  painter.setPen(theme().muted);
  painter.drawText(rect().adjusted(24, 0, -24, 0), Qt::AlignCenter | Qt::TextWordWrap, message);
}

void Canvas::paint_notice(QPainter& painter, const QString& notice) const {
  if (notice.isEmpty()) return;
  const int flags = Qt::AlignHCenter | Qt::TextWordWrap;
  const QRect area = painter.boundingRect(rect().adjusted(24, 14, -24, 0), flags, notice);
  painter.setPen(theme().border);
  painter.setBrush(faded(theme().panel, 0.9));
  painter.drawRoundedRect(area.adjusted(-9, -4, 9, 4), 5, 5);
  painter.setPen(theme().text);
  painter.drawText(area, flags, notice);
}

bool Canvas::event(QEvent* event) {
  if (event->type() != QEvent::ToolTip) return QWidget::event(event);
  const auto* help = static_cast<QHelpEvent*>(event);
  QToolTip::showText(help->globalPos(), tooltip_at(help->pos()), this,
                     QRect(help->pos() - QPoint(6, 6), QSize(12, 12)));
  return true;
}

void Canvas::mousePressEvent(QMouseEvent* event) {
  last_pointer_ = event->position();
  dragged_ = false;
}

void Canvas::mouseMoveEvent(QMouseEvent* event) {
  constexpr double kTremble = 4;
  const QPointF step = event->position() - last_pointer_;
  if (!dragged_ && step.manhattanLength() < kTremble) return;
  dragged_ = true;
  setCursor(Qt::ClosedHandCursor);
  last_pointer_ = event->position();
  drag(step, *event);
}

void Canvas::mouseReleaseEvent(QMouseEvent* event) {
  unsetCursor();
  if (!dragged_ && event->button() == Qt::LeftButton) click(event->position());
}

void Canvas::mouseDoubleClickEvent(QMouseEvent* event) {
  last_pointer_ = event->position();
  dragged_ = true;  // The release that follows is no click.
  double_click();
}

void Canvas::wheelEvent(QWheelEvent* event) { zoom(event->position(), zoom_factor(*event)); }

double zoom_factor(const QWheelEvent& event) {
  return std::pow(1.25, event.angleDelta().y() / 120.0);
}

}  // namespace slamscope
