#pragma once

#include <optional>

#include "core/filtering/covariance.h"

namespace slamscope {

/// Stacked measurements, linearised: innovation = H δx + noise.
struct LinearMeasurements {
  std::vector<SparseRow> jacobian;
  VecX innovation;  ///< Measured − predicted.
  MatX noise;
};

/// The Kalman gain K = P Hᵀ S⁻¹ with S = H P Hᵀ + R, kept as factors.
class KalmanGain {
 public:
  /// Empty if S is not positive definite, which means that the filter has broken down.
  static std::optional<KalmanGain> compute(const Covariance& covariance,
                                           const LinearMeasurements& measurements);

  /// K e.
  VecX operator*(const VecX& innovation) const;
  /// eᵀ S⁻¹ e.
  double nis(const VecX& innovation) const;
  /// P ← P − K S Kᵀ.
  void shrink(Covariance& covariance) const;

 private:
  MatX cross_;  ///< P Hᵀ
  MatX root_;   ///< L, with S = L Lᵀ
};

}  // namespace slamscope
