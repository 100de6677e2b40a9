#include "widgets/plots/layer_grip.h"

#include "widgets/plots/chart_heading.h"
#include "widgets/style/text.h"

namespace slamscope {

void LayerGrip::move(QPointF to, double wanted_half_width) {
  if (!moved && (to - pointer).manhattanLength() < 2) return;
  const double before = half_width;
  pointer = to;
  half_width = resize(wanted_half_width, moved);
  moved = moved || half_width != before;
}

void LayerGrip::paint(QPainter& painter, const QRectF& bounds) const {
  paint_read_out(painter,
                 "ψ = " + rounded(half_width) + " " + unit + (held ? "" : " · drag to change"),
                 pointer, bounds);
}

}  // namespace slamscope
