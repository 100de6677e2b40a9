#include "core/filtering/corrections/svsf.h"

#include <algorithm>
#include <cmath>

namespace slamscope {
namespace {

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
