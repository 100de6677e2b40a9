#pragma once

#include "core/geometry/so3.h"

namespace slamscope {

/// A rigid transform. Name it `b_from_a`: it maps coordinates in a to coordinates in b, so that
/// `c_from_b * b_from_a` is `c_from_a`. Its tangent is rotation, then translation.
struct Se3 {
  using Tangent = Vec6;

  So3 rotation;
  Vec3 translation = Vec3::Zero();

  static Se3 exp(const Vec6& twist);
  Vec6 log() const;
  Se3 inverse() const;
  Se3 operator*(const Se3& other) const;
  Vec3 operator*(const Vec3& point) const;
};

/// Turns and moves at constant rates from `a` (at fraction 0) to `b` (at 1).
Se3 interpolate(const Se3& a, const Se3& b, double fraction);

}  // namespace slamscope
