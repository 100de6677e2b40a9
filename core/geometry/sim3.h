#pragma once

#include "core/geometry/se3.h"

namespace slamscope {

/// A similarity, x ↦ scale · rotation · x + translation, named like an Se3.
/// Its tangent is rotation, translation, then the logarithm of the scale.
struct Sim3 {
  using Tangent = Vec<7>;

  So3 rotation;
  Vec3 translation = Vec3::Zero();
  double scale = 1;

  static Sim3 exp(const Tangent& tangent);
  Tangent log() const;
  Sim3 inverse() const;
  Sim3 operator*(const Sim3& other) const;
  Vec3 operator*(const Vec3& point) const;

  /// Carries a pose into the other world. The body keeps its size, so the result is rigid.
  Se3 move_pose(const Se3& world_from_body) const;
};

}  // namespace slamscope
