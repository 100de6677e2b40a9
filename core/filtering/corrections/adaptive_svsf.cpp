#include "core/filtering/corrections/adaptive_svsf.h"

#include <algorithm>

#include <Eigen/LU>

namespace slamscope {
namespace {

/// Of a symmetric matrix that is positive semi-definite.
Mat2 pseudo_inverse(const Mat2& m) {
  const double trace = m.trace();
  if (!(trace > 0)) return Mat2::Zero();
  return m.determinant() > 1e-12 * square(trace) ? Mat2(m.inverse()) : Mat2(m / square(trace));
}

}  // namespace

Vec2 layer_widening(const Mat2& innovation_covariance, double noise_variance) {
  const Mat2 predicted = innovation_covariance - noise_variance * Mat2::Identity();
  return Mat2(innovation_covariance * pseudo_inverse(predicted)).diagonal();
}

double adaptive_gain(const SwitchingLaw& law, double error, double last_error, double widening) {
  if (widening * law.reach(error, last_error) <= law.psi) return 1;
  // A layer narrower than Ψ means more gain. Past twice Kalman's, an error would grow.
  return std::min(2.0, widening * law.gain(error, last_error));
}

}  // namespace slamscope
