#include "core/filtering/switching.h"

#include <algorithm>
#include <cmath>

#include <Eigen/LU>

namespace slamscope {
namespace {

/// Of a symmetric matrix that is positive semi-definite.
Mat2 pseudo_inverse(const Mat2& m) {
  const double trace = m.trace();
  if (!(trace > 0)) return Mat2::Zero();
  return m.determinant() > 1e-12 * square(trace) ? Mat2(m.inverse()) : Mat2(m / square(trace));
}

/// Hᵀ (H Hᵀ)⁻¹ e: the Kalman correction for a unit covariance and no noise.
VecX least_norm_correction(LinearMeasurements measurements, const VecX& error, int size) {
  measurements.noise.setIdentity();
  measurements.noise *= 1e-9;
  const auto gain = KalmanGain::compute(Covariance(MatX::Identity(size, size)), measurements);
  return gain ? *gain * error : VecX::Zero(size);
}

}  // namespace

double SwitchingLaw::gain(double error, double last_error) const {
  const double size = std::max(std::abs(error), 1e-9 * psi);
  const double unsmoothed = reach(size, last_error) / size;
  if (function == SwitchingFunction::sign) return unsmoothed;
  if (function == SwitchingFunction::tanh) return unsmoothed * std::tanh(size / psi);
  return unsmoothed * std::min(1.0, size / psi);
}

double SwitchingLaw::adaptive_gain(double error, double last_error, double widening) const {
  if (widening * reach(error, last_error) <= psi) return 1;
  // A layer narrower than Ψ means more gain. Past twice Kalman's, an error would grow.
  return std::min(2.0, widening * gain(error, last_error));
}

Vec2 layer_widening(const Mat2& innovation_covariance, double noise_variance) {
  const Mat2 predicted = innovation_covariance - noise_variance * Mat2::Identity();
  return (innovation_covariance * pseudo_inverse(predicted)).diagonal();
}

VecX switched_correction(Covariance& covariance, const KalmanGain& kalman,
                         const LinearMeasurements& measurements, const VecX& gains,
                         Inverse inverse) {
  const VecX switched = gains.cwiseProduct(measurements.innovation);
  VecX correction = inverse == Inverse::covariance
                        ? kalman * switched
                        : least_norm_correction(measurements, switched, covariance.size());

  // Given these measurements, the truth is spread about the Kalman estimate. The mean square error
  // of any other estimate is that spread plus the square of its distance from there.
  const MatX distance = correction - kalman * measurements.innovation;
  covariance.subtract(-distance, distance);
  return correction;
}

}  // namespace slamscope
