#pragma once

#include <Eigen/Geometry>

#include "core/geometry/matrix.h"

namespace slamscope {

/// A rotation, kept as a Hamilton unit quaternion. Its tangent is the rotation vector.
class So3 {
 public:
  using Tangent = Vec3;

  So3() = default;
  /// Normalises `quaternion`, which must not be zero.
  explicit So3(const Eigen::Quaterniond& quaternion);

  /// `matrix` may be off orthonormal by rounding, as those in files are.
  static So3 from_matrix(const Mat3& matrix);
  /// The smallest rotation that turns the direction `from` into the direction `to`.
  static So3 between(const Vec3& from, const Vec3& to);
  static So3 about_z(double angle);
  static So3 exp(const Vec3& rotation_vector);

  /// The rotation vector, of length at most π.
  Vec3 log() const;
  So3 inverse() const;
  So3 operator*(const So3& other) const;
  Vec3 operator*(const Vec3& point) const;

  Mat3 matrix() const;
  const Eigen::Quaterniond& quaternion() const { return quaternion_; }
  /// The angle ψ for which about_z(ψ) is closest to this rotation.
  double twist_about_z() const;

 private:
  Eigen::Quaterniond quaternion_{1, 0, 0, 0};
};

/// exp(φ + δ) ≈ exp(left_jacobian(φ) δ) exp(φ). The right Jacobian is left_jacobian(−φ).
Mat3 left_jacobian(const Vec3& rotation_vector);

}  // namespace slamscope
