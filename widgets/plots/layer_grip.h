#pragma once

#include <QPointF>
#include <QString>
#include <functional>

class QPainter;
class QRectF;

namespace slamscope {

/// Asks for a layer's half-width, and answers with the one that is then in force. `continued` is
/// false for the first step of a drag.
using LayerResizer = std::function<double(double half_width, bool continued)>;

/// The pointer on the edge of a layer, before and during a drag.
struct LayerGrip {
  /// How close to the edge the pointer must be, in pixels.
  static constexpr double kReach = 5;

  LayerResizer resize;
  QPointF pointer;
  double half_width = 0;
  QString unit;
  bool held = false;
  bool moved = false;

  /// Does nothing until the pointer has left the place where it was pressed.
  void move(QPointF to, double wanted_half_width);
  /// The half-width, beside the pointer.
  void paint(QPainter& painter, const QRectF& bounds) const;
};

}  // namespace slamscope
