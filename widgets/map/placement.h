#pragma once

#include <QVector3D>

#include "core/geometry/sim3.h"

namespace slamscope {

/// Moves many points into the world that is shown.
class Placement {
 public:
  explicit Placement(const Sim3& shown_from_own = {})
      : linear_((shown_from_own.scale * shown_from_own.rotation.matrix()).cast<float>()),
        shift_(shown_from_own.translation.cast<float>()) {}

  QVector3D operator()(const Vec3f& point) const {
    const Vec3f moved = linear_ * point + shift_;
    return {moved.x(), moved.y(), moved.z()};
  }

  bool operator==(const Placement&) const = default;

 private:
  Mat3f linear_;
  Vec3f shift_;
};

}  // namespace slamscope
