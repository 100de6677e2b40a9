#include "widgets/lessons/step_bar.h"

#include <QMouseEvent>
#include <QPainter>

#include "widgets/style/theme.h"

namespace slamscope {

StepBar::StepBar() {
  setAccessibleName("Steps of the lesson");
  setCursor(Qt::PointingHandCursor);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
}

void StepBar::set_progress(int step, int count) {
  step_ = step;
  count_ = count;
  update();
}

QSize StepBar::sizeHint() const { return {0, fontMetrics().height()}; }

void StepBar::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(Qt::NoPen);
  const double thickness = height() / 4.0;
  const double gap = std::min(thickness, width() / (4.0 * count_));
  const double pitch = (width() + gap) / count_;
  for (int step = 0; step < count_; ++step) {
    painter.setBrush(step > step_ ? theme().border : faded(theme().accent, step < step_ ? 0.5 : 1));
    painter.drawRoundedRect(
        QRectF(step * pitch, (height() - thickness) / 2, pitch - gap, thickness), thickness / 2,
        thickness / 2);
  }
}

void StepBar::mousePressEvent(QMouseEvent* event) {
  if (event->button() == Qt::LeftButton) on_picked(event->pos().x() * count_ / width());
}

}  // namespace slamscope
