#include "core/evaluation/consistency.h"

#include <cmath>

#include "core/geometry/algebra/decompositions.h"

namespace slamscope {
namespace {

/// xᵃ e⁻ˣ / Γ(a).
double gamma_kernel(double a, double x) {
  int sign = 0;  // std::lgamma writes it to a global.
  return std::exp(a * std::log(x) - x - lgamma_r(a, &sign));
}

/// The regularised lower incomplete gamma function, by its power series.
double gamma_share(double a, double x) {
  double term = 1 / a;
  double sum = term;
  for (int n = 1; term > 1e-16 * sum; ++n) {
    term *= x / (a + n);
    sum += term;
  }
  return sum * gamma_kernel(a, x);
}

}  // namespace

std::optional<double> nees(const Vec3& error, const Mat3& covariance) {
  const Cholesky<3> factor(covariance);
  if (!factor.is_positive_definite()) return std::nullopt;
  const double value = factor.whiten(error).squaredNorm();
  return std::isfinite(value) ? std::optional(value) : std::nullopt;
}

double chi_square_quantile(double probability, double degrees_of_freedom) {
  // Newton's method in log x, where the distribution is steepest at the mean: from there it
  // approaches the root from one side.
  constexpr int kMaxSteps = 100;
  const double a = degrees_of_freedom / 2;
  double x = a;
  for (int i = 0; i < kMaxSteps; ++i) {
    const double step = (probability - gamma_share(a, x)) / gamma_kernel(a, x);
    x *= std::exp(step);
    if (std::abs(step) < 1e-9) break;
  }
  return 2 * x;
}

Bounds chi_square_bounds(int degrees_of_freedom, int samples) {
  if (degrees_of_freedom <= 0 || samples <= 0) return {};
  const double total = static_cast<double>(degrees_of_freedom) * samples;
  return {chi_square_quantile(0.025, total) / samples, chi_square_quantile(0.975, total) / samples};
}

}  // namespace slamscope
