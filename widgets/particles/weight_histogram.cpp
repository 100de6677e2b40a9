#include "widgets/particles/weight_histogram.h"

#include <QPainter>

#include "widgets/plots/chart_heading.h"
#include "widgets/plots/chart_scale.h"
#include "widgets/style/scale.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {

WeightHistogram::WeightHistogram() {
  follow_scale(this, [this] { setMinimumWidth(scaled(130)); });
  setToolTip(tooltip("Weights",
                     "How many particles have each weight after this frame's measurements. At 1, "
                     "all weigh the same. The bars at the ends also hold all beyond them."));
}

void WeightHistogram::set_cloud(const ParticleReport* cloud) {
  counts_ = {};
  update();
  if (cloud == nullptr) return;
  for (const ParticleReport::Particle& particle : cloud->particles)
    ++counts_[weight_level(particle.weight, cloud->particles.size())];
}

void WeightHistogram::paintEvent(QPaintEvent* /*event*/) {
  const int most = std::ranges::max(counts_);
  if (most == 0) return;
  QPainter painter(this);
  const QRectF area = QRectF(rect()).adjusted(scaled(32), heading_height() + 4, -6, -scaled(35));
  paint_heading(painter, {.title = "Particles by weight"},
                QRect(6, 2, width(), heading_height() - 2), 0);
  painter.setFont(small_font());
  painter.setPen(theme().muted);
  painter.drawText(rect(), Qt::AlignHCenter | Qt::AlignBottom, "weight × particle count");
  painter.setFont(tick_font());

  const double top = round_up(most);
  for (const double share : {0.0, 1.0}) {
    const double y = area.bottom() - share * area.height();
    painter.fillRect(QRectF(area.left(), y, area.width(), 1), theme().border);
    painter.drawText(QRectF(0, y - scaled(7), area.left() - 3, scaled(14)),
                     Qt::AlignRight | Qt::AlignVCenter, rounded(share * top));
  }
  const double pitch = area.width() / kWeightLevels;
  const auto left_of = [&](std::size_t level) {
    return std::round(area.left() + static_cast<double>(level) * pitch);
  };
  for (std::size_t level = 0; level < kWeightLevels; ++level) {
    const double across = left_of(level + 1) - left_of(level);
    const double up = std::ceil(counts_[level] / top * area.height());
    painter.fillRect(QRectF(left_of(level), area.bottom() - up, across - 1, up),
                     weight_color(level));
    painter.fillRect(QRectF(left_of(level), area.bottom() + 3, across, 4), weight_color(level));
  }
  for (std::size_t level = 0; const char* text : {"1/16", "1/4", "1", "4", "16"}) {
    painter.drawText(
        QRectF(left_of(level) + pitch / 2 - scaled(15), area.bottom() + 8, scaled(30), scaled(12)),
        Qt::AlignHCenter, text);
    level += kWeightLevels / 4;
  }
}

}  // namespace slamscope
