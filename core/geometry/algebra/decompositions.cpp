#include "core/geometry/algebra/decompositions.h"

#include <algorithm>

#include <Eigen/Cholesky>
#include <Eigen/LU>
#include <Eigen/SVD>

namespace slamscope {
namespace {

void divide_by_lower(const MatX& lower, MatX& b) {
  lower.triangularView<Eigen::Lower>().solveInPlace(b);
}

void divide_by_upper(const MatX& lower, MatX& b) {
  lower.transpose().triangularView<Eigen::Upper>().solveInPlace(b);
}

}  // namespace

template <int Size>
Cholesky<Size>::Cholesky(const Mat<Size, Size>& a) : lower_(a) {
  // Eigen::LLT does the same, but compiles the algorithm for large matrices at every size.
  using Algorithms = Eigen::internal::llt_inplace<double, Eigen::Lower>;
  if constexpr (Size == Eigen::Dynamic) {
    positive_definite_ = Algorithms::blocked(lower_) < 0;
  } else {
    positive_definite_ = Algorithms::unblocked(lower_) < 0;
  }
  for (Eigen::Index j = 1; j < lower_.cols(); ++j) std::fill_n(&lower_(0, j), j, 0.0);
}

template <int Size>
Vec<Size> Cholesky<Size>::solve(const Vec<Size>& b) const {
  Vec<Size> x = whiten(b);
  lower_.transpose().template triangularView<Eigen::Upper>().solveInPlace(x);
  return x;
}

template <int Size>
MatX Cholesky<Size>::solve_columns(MatX b) const {
  divide_by_lower(lower_, b);
  divide_by_upper(lower_, b);
  return b;
}

template <int Size>
Vec<Size> Cholesky<Size>::whiten(const Vec<Size>& b) const {
  Vec<Size> x = b;
  lower_.template triangularView<Eigen::Lower>().solveInPlace(x);
  return x;
}

template <int Size>
MatX Cholesky<Size>::whiten_columns(MatX b) const {
  divide_by_lower(lower_, b);
  return b;
}

template class Cholesky<3>;
template class Cholesky<6>;
template class Cholesky<9>;
template class Cholesky<15>;
template class Cholesky<Eigen::Dynamic>;

SingularVectors singular_vectors(const Mat3& a) {
  const Eigen::JacobiSVD<Mat3> svd(a, Eigen::ComputeFullU | Eigen::ComputeFullV);
  if (svd.info() != Eigen::Success) return {Mat3::Identity(), Mat3::Identity()};
  return {svd.matrixU(), svd.matrixV()};
}

MatX inverse_of(const MatX& a) { return a.inverse(); }

}  // namespace slamscope
