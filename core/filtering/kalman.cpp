#include "core/filtering/kalman.h"

#include "core/filtering/dense_kernels.h"

namespace slamscope {

std::optional<KalmanGain> KalmanGain::compute(const Covariance& covariance,
                                              const LinearMeasurements& measurements) {
  KalmanGain gain;
  gain.cross_ = covariance.times_transposed(measurements.jacobian);
  gain.root_ = measurements.noise;
  for (Eigen::Index j = 0; j < gain.root_.cols(); ++j) {  // Only the lower half of S is read.
    for (Eigen::Index i = j; i < gain.root_.rows(); ++i)
      gain.root_(i, j) += measurements.jacobian[i].dot(gain.cross_.col(j).data());
  }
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

void KalmanGain::shrink(Covariance& covariance) const {
  MatX whitened = cross_;
  divide_by_transposed(whitened, root_);
  covariance.subtract(whitened, whitened);
}

}  // namespace slamscope
