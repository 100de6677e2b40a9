#pragma once

#include <numbers>

#include <Eigen/Core>

namespace slamscope {

template <int Rows, int Cols>
using Mat = Eigen::Matrix<double, Rows, Cols>;
template <int Rows>
using Vec = Mat<Rows, 1>;

using Vec2 = Vec<2>;
using Vec3 = Vec<3>;
using Vec6 = Vec<6>;
using VecX = Eigen::VectorXd;
using Mat2 = Mat<2, 2>;
using Mat3 = Mat<3, 3>;
using Mat6 = Mat<6, 6>;
using MatX = Eigen::MatrixXd;

// Single precision is for what is stored per feature and per frame.
using Vec2f = Eigen::Vector2f;
using Vec3f = Eigen::Vector3f;
using Mat2f = Eigen::Matrix2f;
using Mat3f = Eigen::Matrix3f;

inline constexpr double kDegree = std::numbers::pi / 180;
inline constexpr double kFullTurn = 360 * kDegree;

constexpr double square(double x) { return x * x; }

/// The matrix of the cross product: hat(a) * b == a.cross(b).
inline Mat3 hat(const Vec3& a) {
  Mat3 m;
  m << 0, -a.z(), a.y(), a.z(), 0, -a.x(), -a.y(), a.x(), 0;
  return m;
}

}  // namespace slamscope
