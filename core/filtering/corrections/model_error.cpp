#include "core/filtering/corrections/model_error.h"

#include <cmath>

#include "core/geometry/algebra/decompositions.h"

namespace slamscope {

void distrust_prediction(FilterState& state, double angle, double scene_depth) {
  // About how long a fault takes to show.
  constexpr double kOnsetSeconds = 0.3;
  const double shift = angle * scene_depth;
  Covariance& covariance = state.covariance();
  covariance.add_variance(kOrientation, 3, square(angle));
  covariance.add_variance(kPosition, 3, square(shift));
  covariance.add_variance(kVelocity, 3, square(2 * shift / kOnsetSeconds));
  covariance.add_variance(kGyroBias, 3,
                          square(angle / kOnsetSeconds));  // Or the angular rate.
  if (state.vehicle().inertial)
    covariance.add_variance(kAccelBias, 3, square(2 * shift / square(kOnsetSeconds)));
}

void DriftTest::add(const Vec6& correction, const Mat6& covariance, double seconds) {
  constexpr double kMemorySeconds = 0.25;
  const double kept = std::exp(-seconds / kMemorySeconds);
  sum_ = kept * sum_ + correction;
  covariance_ = square(kept) * covariance_ + covariance;
}

double DriftTest::sigmas() const {
  const Cholesky<6> root(covariance_ + 1e-14 * Mat6::Identity());
  return root.is_positive_definite() ? root.whiten(sum_).norm() : 0;
}

}  // namespace slamscope
