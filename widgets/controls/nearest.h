#pragma once

#include <QLineF>
#include <optional>

namespace slamscope {

/// Finds which of many marks the pointer is on: the nearest, if it is within reach.
class NearestMark {
 public:
  /// `reach` is in the units of the places.
  NearestMark(QPointF pointer, double reach) : pointer_(pointer), reach_(reach) {}

  /// True if this one is nearer than all before it. A place that is not a number never is.
  bool improved_by(std::optional<QPointF> place) {
    const double distance = place ? QLineF(*place, pointer_).length() : reach_;
    if (!(distance < reach_)) return false;
    reach_ = distance;
    return true;
  }

 private:
  QPointF pointer_;
  double reach_;
};

}  // namespace slamscope
