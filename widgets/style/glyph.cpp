#include "widgets/style/glyph.h"

#include <QPainter>

#include "widgets/style/scale.h"
#include "widgets/style/theme.h"

namespace slamscope {

void paint_glyph(QPainter& painter, Glyph glyph, QPointF centre, double radius, const QColor& color,
                 double pen_width) {
  radius *= type_scale();
  const auto at = [&](double x, double y) { return centre + radius * QPointF(x, y); };
  const auto line = [&](double x, double y) { painter.drawLine(at(-x, -y), at(x, y)); };
  const auto outline = [&](const QList<QPointF>& corners) { painter.drawPolygon(corners); };
  painter.setPen(QPen(color, type_scale() * pen_width, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
  painter.setBrush(Qt::NoBrush);
  switch (glyph) {
    case Glyph::none:
      break;
    case Glyph::dot:
      painter.setPen(Qt::NoPen);
      painter.setBrush(color);
      painter.drawEllipse(centre, 0.7 * radius, 0.7 * radius);
      break;
    case Glyph::struck_ring:
      line(1.1, -1.1);
      [[fallthrough]];
    case Glyph::ring:
      painter.drawEllipse(centre, radius, radius);
      break;
    case Glyph::star:
      line(0, 1.2);
      line(1.04, 0.6);
      line(1.04, -0.6);
      break;
    case Glyph::cross:
      line(0.9, 0.9);
      line(0.9, -0.9);
      break;
    case Glyph::plus:
      line(1, 0);
      line(0, 1);
      break;
    case Glyph::square:
      painter.drawRect(QRectF(at(-0.9, -0.9), at(0.9, 0.9)));
      break;
    case Glyph::diamond:
      outline({at(0, -1.2), at(1.2, 0), at(0, 1.2), at(-1.2, 0)});
      break;
    case Glyph::triangle:
      outline({at(0, -1.1), at(1.1, 0.9), at(-1.1, 0.9)});
      break;
    case Glyph::line:
      line(1.4, 0);
      break;
    case Glyph::dashes:
      painter.drawLine(at(-1.4, 0), at(-0.5, 0));
      painter.drawLine(at(0.5, 0), at(1.4, 0));
      break;
    case Glyph::ellipse:
      painter.drawEllipse(centre, 1.5 * radius, 0.9 * radius);
      break;
    case Glyph::band:
      painter.fillRect(QRectF(at(-1.4, -1), at(1.4, 1)), faded(color, 0.35));
      break;
    case Glyph::frustum:
      outline({at(-1.2, 0), at(1.2, -1.1), at(1.2, 1.1)});
      break;
    case Glyph::grid:
      for (const double offset : {-0.5, 0.5}) {
        painter.drawLine(at(offset, -1.1), at(offset, 1.1));
        painter.drawLine(at(-1.1, offset), at(1.1, offset));
      }
      break;
  }
}

}  // namespace slamscope
