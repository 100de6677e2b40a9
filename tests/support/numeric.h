#pragma once

#include <gtest/gtest.h>

#include "core/geometry/se3.h"
#include "core/model/random.h"

namespace slamscope {

/// Central differences of `function`, which maps a change of `Size` entries to a vector.
template <int Size, typename Function>
MatX numeric_jacobian(const Function& function, double step = 1e-6) {
  MatX jacobian(function(Vec<Size>::Zero().eval()).size(), Size);
  for (int i = 0; i < Size; ++i) {
    const Vec<Size> change = step * Vec<Size>::Unit(i);
    jacobian.col(i) = (VecX(function(change)) - VecX(function((-change).eval()))) / (2 * step);
  }
  return jacobian;
}

/// Passes if no entry differs by more than `tolerance`, scaled up for matrices with large entries.
inline testing::AssertionResult is_near(const MatX& actual, const MatX& expected,
                                        double tolerance = 1e-6) {
  if (actual.rows() == expected.rows() && actual.cols() == expected.cols() && actual.allFinite() &&
      (actual - expected).cwiseAbs().maxCoeff() <=
          tolerance * std::max(1.0, expected.cwiseAbs().maxCoeff())) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << "\n" << actual << "\nis not near\n" << expected;
}

inline Se3 random_pose(Random& random) { return Se3::exp(random.gaussian_vector<6>()); }

}  // namespace slamscope
