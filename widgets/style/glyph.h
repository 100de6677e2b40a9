#pragma once

#include <QColor>
#include <QPointF>

class QPainter;

namespace slamscope {

/// The marks that views draw and legends explain. Meaning never rests on colour alone.
enum class Glyph {
  none,
  dot,
  ring,
  cross,
  plus,
  square,
  diamond,
  triangle,
  struck_ring,
  star,  ///< Stands for a covariance that cannot be drawn.
  line,
  dashes,
  ellipse,
  band,
  frustum,
  grid,
};

/// It grows with the type. Leaves the painter's pen and brush changed.
void paint_glyph(QPainter& painter, Glyph glyph, QPointF centre, double radius, const QColor& color,
                 double pen_width = 1.4);

}  // namespace slamscope
