#include "widgets/plots/chart_heading.h"

#include <QPainter>

#include "widgets/plots/chart_scale.h"
#include "widgets/style/glyph.h"
#include "widgets/style/scale.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {

int heading_height() { return scaled(19); }

void paint_heading(QPainter& painter, const Chart& chart, QRect area, std::optional<double> time) {
  const bool with_values = time && !chart.strip;
  painter.setFont(small_font(QFont::DemiBold));
  painter.setPen(theme().text);
  painter.drawText(area, Qt::AlignVCenter, chart.title);
  area.adjust(painter.fontMetrics().horizontalAdvance(chart.title) + 10, 0, 0, 0);
  painter.setFont(small_font());
  const QFontMetrics metrics = painter.fontMetrics();
  int spare = area.width();
  std::vector<const Curve*> listed;
  for (const Curve& curve : chart.curves) {
    if (!curve.read_out || (!time && curve.label.isEmpty())) continue;
    spare -= metrics.horizontalAdvance(curve.label);
    listed.push_back(&curve);
  }
  // A bare dot says nothing. Where room is short, the values of the runs drawn last are kept.
  while (listed.size() > 1 && listed.front()->label.isEmpty() &&
         spare < std::ssize(listed) * scaled(48))
    listed.erase(listed.begin());
  const int count = static_cast<int>(listed.size());
  for (const Curve* entry : listed) {
    const Curve& curve = *entry;
    // Fixed slots keep the labels still while the numbers change.
    const int slot = metrics.horizontalAdvance(curve.label) + std::min(spare / count, scaled(72));
    QString text = curve.label;
    if (with_values) {
      const std::optional<double> value = value_at(curve, *time);
      text = (curve.label + " " + (value ? rounded(*value) : "–")).trimmed();
      for (int digits = 2; value && digits > 0 && metrics.horizontalAdvance(text) > slot - 12;
           --digits) {
        text = (curve.label + " " + QString::number(*value, 'g', digits)).trimmed();
      }
      if (metrics.horizontalAdvance(text) > slot - 12) text = curve.label;
    }
    paint_glyph(painter, Glyph::dot, QPointF(area.left() + 3, area.center().y() + 0.5), 4,
                curve.color);
    painter.setPen(theme().muted);
    painter.drawText(area.adjusted(10, 0, 0, 0), Qt::AlignVCenter,
                     metrics.elidedText(text, Qt::ElideRight, slot - 9));
    area.adjust(with_values ? slot : std::min(slot, metrics.horizontalAdvance(text) + 20), 0, 0, 0);
  }
}

void paint_read_out(QPainter& painter, const QString& text, QPointF pointer, const QRectF& bounds) {
  painter.setFont(small_font(QFont::DemiBold));
  QRectF plate(pointer + QPointF(12, -24), painter.fontMetrics().size(0, text) + QSize(14, 6));
  if (plate.right() > bounds.right()) plate.moveRight(std::min(pointer.x() - 12, bounds.right()));
  plate.moveLeft(std::max(plate.left(), bounds.left()));
  plate.moveTop(std::max(std::min(plate.top(), bounds.bottom() - plate.height()), bounds.top()));
  painter.setPen(Qt::NoPen);
  painter.setBrush(theme().text);
  painter.drawRoundedRect(plate, 4, 4);
  painter.setPen(theme().panel);
  painter.drawText(plate, Qt::AlignCenter, text);
}

}  // namespace slamscope
