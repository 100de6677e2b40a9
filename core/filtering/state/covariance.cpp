#include "core/filtering/state/covariance.h"

#include "core/filtering/state/dense_kernels.h"

namespace slamscope {

void Covariance::propagate(const MatX& transition, const MatX& noise) {
  const Eigen::Index n = transition.rows();
  const MatX moved = slamscope::times_transposed(p_.leftCols(n), transition);
  const MatX corner = transition * moved.topRows(n) + noise;
  p_.leftCols(n) = moved;
  p_.topRows(n) = moved.transpose();
  p_.topLeftCorner(n, n) = (corner + corner.transpose()) / 2;
}

MatX Covariance::times_transposed(std::span<const SparseRow> jacobian) const {
  MatX result = MatX::Zero(size(), std::ssize(jacobian));
  for (Eigen::Index j = 0; j < result.cols(); ++j) {
    for (const auto& [index, coefficients] : jacobian[j].terms())
      add_block_product(result, j, p_, index, coefficients);
  }
  return result;
}

double Covariance::between(const SparseRow& a, const SparseRow& b) const {
  double sum = 0;
  for (const auto& [index, coefficients] : b.terms()) {
    for (int k = 0; k < 3; ++k) sum += coefficients[k] * a.dot(p_.col(index + k).data());
  }
  return sum;
}

void Covariance::append(std::span<const SparseRow> jacobian, const MatX& noise) {
  const MatX cross = times_transposed(jacobian);
  const MatX own = multiply(jacobian, cross) + noise;
  MatX grown(size() + own.rows(), size() + own.rows());
  grown << p_, cross, cross.transpose(), (own + own.transpose()) / 2;
  p_ = std::move(grown);
}

void Covariance::keep(const std::vector<int>& indices) {
  MatX kept = p_(indices, indices);
  p_ = std::move(kept);
}

void Covariance::subtract(const MatX& a, const MatX& b) { subtract_symmetric_product(p_, a, b); }

void Covariance::shear(const MatX& u, const MatX& v) {
  // J P Jᵀ = P + U Cᵀ + C Uᵀ, with C = P V + ½ U Vᵀ P V.
  const MatX pv = slamscope::times_transposed(p_, v.transpose());
  const MatX vpv = v.transpose() * pv;
  const MatX c = pv + 0.5 * u * vpv;
  MatX a(size(), 2 * u.cols());
  MatX b(size(), 2 * u.cols());
  a << -u, -c;
  b << c, u;
  subtract(a, b);
}

MatX multiply(std::span<const SparseRow> jacobian, const MatX& matrix) {
  MatX result(std::ssize(jacobian), matrix.cols());
  for (Eigen::Index j = 0; j < result.cols(); ++j) {
    for (Eigen::Index i = 0; i < result.rows(); ++i) {
      result(i, j) = jacobian[i].dot(matrix.col(j).data());
    }
  }
  return result;
}

}  // namespace slamscope
