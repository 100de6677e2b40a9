#include "widgets/parameters/row_controls.h"

#include <QMouseEvent>
#include <QPainter>
#include <QRegularExpression>
#include <QStyle>

#include "widgets/style/theme.h"

namespace slamscope {

namespace {

constexpr int kHandleRadius = 6;

/// Letters that follow a letter are its subscript, as in σz and Neff/N.
void paint_symbol(QPainter& painter, QPointF baseline, const QString& symbol) {
  static const QRegularExpression kPart(R"((?<=[\p{Ll}\p{Lu}])([\p{Ll}\p{Lu}]+)|.)");
  const QFont usual = painter.font();
  QFont small = usual;
  small.setPixelSize(QFontInfo(usual).pixelSize() * 5 / 6);
  for (const QRegularExpressionMatch& part : kPart.globalMatch(symbol)) {
    const bool lowered = part.capturedLength(1) > 0;
    painter.setFont(lowered ? small : usual);
    painter.drawText(baseline + QPointF(0, lowered ? small.pixelSize() / 4.0 : 0), part.captured());
    baseline.rx() += painter.fontMetrics().horizontalAdvance(part.captured());
  }
}

}  // namespace

Slider::Slider(int steps) : QSlider(Qt::Horizontal) {
  setRange(0, steps);
  setSingleStep(steps / 100);
  setPageStep(steps / 10);
}

void Slider::wheelEvent(QWheelEvent* event) { event->ignore(); }

void Slider::mousePressEvent(QMouseEvent* event) {
  setSliderDown(true);
  const int handle = kHandleRadius + QStyle::sliderPositionFromValue(0, maximum(), value(),
                                                                     width() - 2 * kHandleRadius);
  if (std::abs(event->position().x() - handle) > kHandleRadius) mouseMoveEvent(event);
}

void Slider::mouseMoveEvent(QMouseEvent* event) {
  if (!isSliderDown()) return;
  setValue(QStyle::sliderValueFromPosition(0, maximum(), event->pos().x() - kHandleRadius,
                                           width() - 2 * kHandleRadius));
}

void Slider::mouseReleaseEvent(QMouseEvent* /*event*/) { setSliderDown(false); }

Toggle::Toggle() {
  setCheckable(true);
  setFixedSize(28, 16);
  setFocusPolicy(Qt::TabFocus);
  setCursor(Qt::PointingHandCursor);
}

void Toggle::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(hasFocus() ? QPen(theme().text) : QPen(Qt::NoPen));
  painter.setBrush(isChecked() ? theme().accent : theme().border);
  painter.drawRoundedRect(rect(), 8, 8);
  painter.setPen(Qt::NoPen);
  painter.setBrush(isChecked() ? theme().panel : theme().muted);
  painter.drawEllipse(QPointF(isChecked() ? 20 : 8, 8), 5, 5);
}

void Caption::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  const int room = width() - (symbol_.isEmpty() ? 0 : fontMetrics().horizontalAdvance(symbol_) + 7);
  const QString label = fontMetrics().elidedText(label_, Qt::ElideRight, room);
  painter.drawText(rect(), Qt::AlignVCenter, label);
  painter.setPen(theme().accent);
  const int baseline = (height() - fontMetrics().height()) / 2 + fontMetrics().ascent();
  paint_symbol(painter, QPointF(fontMetrics().horizontalAdvance(label) + 5, baseline), symbol_);
}

}  // namespace slamscope
