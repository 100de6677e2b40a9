#include "core/filtering/corrections/kalman.h"

#include <Eigen/LU>

#include "core/filtering/state/dense_kernels.h"

namespace slamscope {

VecX DenseMeasurements::innovation_after(const VecX& error) const {
  VecX left = innovation;
  for (Eigen::Index j = 0; j < jacobian.cols(); ++j) left -= error[indices[j]] * jacobian.col(j);
  return left;
}

std::optional<KalmanGain> KalmanGain::compute(const Covariance& covariance,
                                              const LinearMeasurements& measurements) {
  KalmanGain gain;
  gain.cross_ = covariance.times_transposed(measurements.jacobian);
  gain.root_ = measurements.noise;
  for (Eigen::Index j = 0; j < gain.root_.cols(); ++j) {  // Only the lower half of S is read.
    for (Eigen::Index i = j; i < gain.root_.rows(); ++i)
      gain.root_(i, j) += measurements.jacobian[i].dot(gain.cross_.col(j).data());
  }
  gain.innovation_covariance_ = gain.root_;
  if (!factor_cholesky(gain.root_)) return std::nullopt;
  return gain;
}

std::optional<KalmanGain> KalmanGain::compute(const Covariance& covariance,
                                              const DenseMeasurements& measurements) {
  const auto columns_of = [&](const MatX& all) {
    MatX some(all.rows(), std::ssize(measurements.indices));
    for (Eigen::Index j = 0; j < some.cols(); ++j) some.col(j) = all.col(measurements.indices[j]);
    return some;
  };
  KalmanGain gain;
  gain.cross_ = times_transposed(columns_of(covariance.matrix()), measurements.jacobian);
  gain.root_ = times_transposed(columns_of(gain.cross_.transpose()), measurements.jacobian);
  for (Eigen::Index i = 0; i < gain.root_.rows(); ++i) gain.root_(i, i) += 1;
  if (!factor_cholesky(gain.root_)) return std::nullopt;
  return gain;
}

VecX KalmanGain::operator*(const VecX& innovation) const {
  const auto lower = root_.triangularView<Eigen::Lower>();
  const VecX weights = lower.transpose().solve(lower.solve(innovation));
  return cross_ * weights;
}

double KalmanGain::nis(const VecX& innovation) const {
  return root_.triangularView<Eigen::Lower>().solve(innovation).squaredNorm();
}

std::vector<double> KalmanGain::leave_one_out_nis(const VecX& innovation) const {
  // With S⁻¹ = W Wᵀ and u = S⁻¹ e, it is uᵢᵀ (S⁻¹)ᵢᵢ⁻¹ uᵢ.
  MatX w = MatX::Identity(root_.rows(), root_.rows());
  divide_by_transposed(w, root_);
  const VecX whitened = root_.triangularView<Eigen::Lower>().solve(innovation);
  std::vector<double> all;
  for (Eigen::Index i = 0; i < w.rows(); i += 2) {
    Mat2 block = Mat2::Zero();
    Vec2 u = Vec2::Zero();
    for (Eigen::Index j = i; j < w.cols(); ++j) {
      const Vec2 column(w(i, j), w(i + 1, j));
      block += column * column.transpose();
      u += whitened[j] * column;
    }
    all.push_back(u.dot(block.inverse() * u));
  }
  return all;
}

bool KalmanGain::add_noise(const VecX& variances) {
  innovation_covariance_.diagonal() += variances;
  root_ = innovation_covariance_;
  return factor_cholesky(root_);
}

void KalmanGain::shrink(Covariance& covariance) const {
  MatX whitened = cross_;
  divide_by_transposed(whitened, root_);
  covariance.subtract(whitened, whitened);
}

}  // namespace slamscope
