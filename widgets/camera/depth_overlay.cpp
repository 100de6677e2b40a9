#include "widgets/camera/depth_overlay.h"

#include <QPainter>

#include "core/model/dense_report.h"
#include "core/model/statistics.h"
#include "widgets/controls/nearest.h"
#include "widgets/style/scale.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

using Sample = DenseReport::Sample;

QString inverse_unit(bool metric) { return metric ? "1/m" : "1/unit"; }

/// Finer than the steps of an axis, which could leave more than half of the colours unused.
double scale_end(double value) {
  if (!(value > 0)) return 1;
  const double decade = std::pow(10, std::floor(std::log10(value)));
  for (const double step : {1.0, 1.5, 2.0, 3.0, 5.0, 7.0}) {
    if (step * decade >= value) return step * decade;
  }
  return 10 * decade;
}

double top_of(const std::vector<Sample>& samples, float Sample::* value) {
  std::vector<double> sizes;
  for (const Sample& sample : samples) {
    if (std::isfinite(sample.*value)) sizes.push_back(std::abs(sample.*value));
  }
  return sizes.empty() ? 1 : scale_end(quantile(std::move(sizes), 0.95));
}

}  // namespace

DepthOverlay depth_overlay(const DenseReport& report, DepthValue value, QSize size, bool metric) {
  if (report.samples.empty()) return {};
  float Sample::* const shown =
      std::array{&Sample::inverse_depth, &Sample::sigma, &Sample::residual}.at(
          static_cast<std::size_t>(value));
  DepthOverlay overlay{.image = QImage(size, QImage::Format_ARGB32_Premultiplied),
                       .high = top_of(report.samples, shown)};
  if (value == DepthValue::residual) {
    overlay.title = "Residual (grey levels)";
    overlay.scale = ColorScale::about_zero;
    overlay.low = -overlay.high;
  } else {
    overlay.title =
        QString(value == DepthValue::sigma ? "σ of inverse depth (%1)" : "Inverse depth (%1)")
            .arg(inverse_unit(metric));
  }
  overlay.image.fill(Qt::transparent);
  const int side = std::max(1, static_cast<int>(std::ceil(report.spacing)));
  const auto reach = static_cast<float>(std::max(size.width(), size.height()));
  for (const Sample& sample : report.samples) {
    if (!(sample.pixel.array().abs() < reach).all() || !std::isfinite(sample.*shown)) continue;
    const QRgb color =
        color_at(overlay.scale, (sample.*shown - overlay.low) / (overlay.high - overlay.low));
    const QPointF corner =
        QPointF(sample.pixel.x(), sample.pixel.y()) - QPointF(side - 1, side - 1) / 2;
    const QRect square = QRect(corner.toPoint(), QSize(side, side)) & overlay.image.rect();
    for (int y = square.top(); y <= square.bottom(); ++y)
      std::fill_n(reinterpret_cast<QRgb*>(overlay.image.scanLine(y)) + square.left(),
                  square.width(), color);
  }
  return overlay;
}

void paint_color_scale(QPainter& painter, const DepthOverlay& overlay, const QRectF& area) {
  QRectF plate(0, 0, scaled(156), scaled(44));
  plate.moveBottomRight(area.bottomRight());
  painter.fillRect(plate, QColor(0, 0, 0, 180));
  const QRectF inside = plate.adjusted(8, 3, -8, -2);
  QLinearGradient colors(inside.topLeft(), inside.topRight());
  for (const double share : {0.0, 0.25, 0.5, 0.75, 1.0})
    colors.setColorAt(share, color_at(overlay.scale, share));
  painter.fillRect(QRectF(inside.left(), inside.top() + scaled(16), inside.width(), scaled(7)),
                   colors);
  painter.setFont(small_font());
  painter.setPen(theme(ThemeMode::dark).text);
  painter.drawText(inside, Qt::AlignTop | Qt::AlignLeft, overlay.title);
  painter.drawText(inside, Qt::AlignBottom | Qt::AlignLeft, rounded(overlay.low));
  painter.drawText(inside, Qt::AlignBottom | Qt::AlignHCenter,
                   rounded((overlay.low + overlay.high) / 2));
  painter.drawText(inside, Qt::AlignBottom | Qt::AlignRight, rounded(overlay.high));
}

QString describe_depth(const DenseReport& report, QPointF pixel, double reach, bool metric) {
  const Sample* nearest = nullptr;
  NearestMark search(pixel, reach);
  for (const Sample& sample : report.samples) {
    if (search.improved_by(QPointF(sample.pixel.x(), sample.pixel.y()))) nearest = &sample;
  }
  if (nearest == nullptr) return {};
  return tooltip(
      QString("Pixel %1, %2").arg(fixed(nearest->pixel.x(), 0), fixed(nearest->pixel.y(), 0)),
      QString("Inverse depth: %1 ± %2 (%3)\nResidual: %4 grey levels")
          .arg(rounded(nearest->inverse_depth), rounded(nearest->sigma), inverse_unit(metric),
               rounded(nearest->residual)));
}

}  // namespace slamscope
