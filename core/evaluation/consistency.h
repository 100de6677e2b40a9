#pragma once

#include <optional>

#include "core/geometry/matrix.h"

namespace slamscope {

/// The normalised estimation error squared, eᵀ P⁻¹ e. It averages 3 if `covariance` is honest.
/// Empty unless that is positive definite.
std::optional<double> nees(const Vec3& error, const Mat3& covariance);

/// The value below which a χ² variable falls with this `probability`.
double chi_square_quantile(double probability, double degrees_of_freedom);

struct Bounds {
  double low = 0;
  double high = 0;

  bool contains(double value) const { return value >= low && value <= high; }
};

/// Where the mean of `samples` independent χ² variables falls 95 times in 100.
Bounds chi_square_bounds(int degrees_of_freedom, int samples = 1);

}  // namespace slamscope
