#include "widgets/style/uncertainty.h"

#include <Eigen/Eigenvalues>

namespace slamscope {
namespace {

template <int Size>
std::optional<std::array<Eigen::Vector<float, Size>, Size>> axes_of(
    const Mat<Size, Size>& covariance) {
  if (!covariance.allFinite()) return std::nullopt;
  Eigen::SelfAdjointEigenSolver<Mat<Size, Size>> solver;
  solver.computeDirect(covariance);
  const double largest = solver.eigenvalues()[Size - 1];
  // Stored in single precision, a needle's thin axes can come out just below zero.
  const double rounding = 1e-6 * largest;
  if (largest <= 0 || solver.eigenvalues()[0] < -rounding) return std::nullopt;
  std::array<Eigen::Vector<float, Size>, Size> axes;
  for (int i = 0; i < Size; ++i) {
    const double sigma = std::sqrt(std::max(solver.eigenvalues()[i], rounding));
    axes[static_cast<std::size_t>(i)] =
        (sigma * solver.eigenvectors().col(i)).template cast<float>();
  }
  return axes;
}

}  // namespace

std::optional<std::array<Vec2f, 2>> principal_axes(const Mat2f& covariance) {
  return axes_of<2>(covariance.cast<double>());
}

std::optional<std::array<Vec3f, 3>> principal_axes(const Mat3f& covariance) {
  return axes_of<3>(covariance.cast<double>());
}

}  // namespace slamscope
