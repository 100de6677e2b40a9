#include "widgets/camera/camera_view.h"

#include <QPainter>

#include "widgets/camera/feature_overlay.h"
#include "widgets/camera/feature_tooltip.h"
#include "widgets/style/theme.h"

namespace slamscope {

CameraView::CameraView(const Legend& switches) : switches_(&switches) {
  setObjectName("camera view");
}

void CameraView::set_scene(CameraScene scene) {
  scene_ = std::move(scene);
  update();
}

void CameraView::fit() {
  zoom_ = 1;
  shift_ = {};
  update();
}

QTransform CameraView::view_from_image() const {
  const QSizeF image = scene_.size.expandedTo({1, 1});
  const double scale = zoom_ * std::min(width() / image.width(), height() / image.height());
  return QTransform::fromTranslate(width() / 2.0, height() / 2.0)
      .scale(scale, scale)
      .translate(0.5 - image.width() / 2 - shift_.x(), 0.5 - image.height() / 2 - shift_.y());
}

void CameraView::pan(QPointF step) {
  shift_ -= step / view_from_image().m11();
  // Some of the image always stays in view.
  const QSizeF reach = QSizeF(scene_.size.expandedTo({1, 1})) / 2;
  shift_ = {std::clamp(shift_.x(), -reach.width(), reach.width()),
            std::clamp(shift_.y(), -reach.height(), reach.height())};
  update();
}

void CameraView::drag(QPointF step, const QMouseEvent& /*event*/) { pan(step); }

void CameraView::zoom(QPointF pointer, double factor) {
  constexpr double kClosest = 64;
  if (zoom_ * factor <= 1) {
    fit();
    return;
  }
  const QPointF pixel = view_from_image().inverted().map(pointer);
  zoom_ = std::min(zoom_ * factor, kClosest);
  pan(pointer - view_from_image().map(pixel));
}

void CameraView::click(QPointF pointer) {
  const FeatureReport* feature = feature_at(pointer, view_from_image(), scene_, *switches_);
  on_picked(feature != nullptr ? std::optional(feature->id) : std::nullopt);
}

QString CameraView::tooltip_at(QPointF pointer) const {
  const FeatureReport* feature = feature_at(pointer, view_from_image(), scene_, *switches_);
  return feature != nullptr ? describe_feature(*feature) : QString();
}

void CameraView::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(rect(), theme().canvas);
  if (scene_.size.isEmpty()) {
    paint_message(painter, scene_.notice);
    return;
  }
  const QTransform transform = view_from_image();
  const QRectF area = transform.mapRect(QRectF(QPointF(-0.5, -0.5), scene_.size));
  if (scene_.image.isNull()) {
    painter.fillRect(area, theme(ThemeMode::dark).control);
  } else {
    // Close up, single pixels are what the user came to see.
    painter.setRenderHint(QPainter::SmoothPixmapTransform, transform.m11() < 4);
    painter.drawImage(area, scene_.image);
    // A veil keeps thin marks readable on white.
    if (scene_.report) painter.fillRect(area, QColor(0, 0, 0, 60));
  }
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setClipRect(area);
  paint_overlay(painter, transform, scene_, *switches_);
  painter.setClipping(false);
  painter.setFont(small_font());
  paint_notice(painter, scene_.notice);
  if (scene_.magnification == 1 || !scene_.report) return;
  const QString caption = QString("Innovations, ellipses and layers ×%1").arg(scene_.magnification);
  QRectF plate({}, painter.fontMetrics().size(0, caption) + QSize(12, 4));
  plate.moveBottomLeft(area.intersected(rect()).bottomLeft());
  painter.fillRect(plate, QColor(0, 0, 0, 160));
  painter.setPen(theme(ThemeMode::dark).text);
  painter.drawText(plate, Qt::AlignCenter, caption);
}

}  // namespace slamscope
