#pragma once

#include "core/geometry/matrix.h"

// Each of Eigen's decompositions takes seconds to compile, so they are compiled once, behind these.

namespace slamscope {

/// A = L Lᵀ. It is there for the sizes that decompositions.cpp lists.
template <int Size>
class Cholesky {
 public:
  /// Reads only the lower triangle.
  explicit Cholesky(const Mat<Size, Size>& a);

  /// If not, nothing else has a meaning.
  bool is_positive_definite() const { return positive_definite_; }
  const Mat<Size, Size>& lower() const { return lower_; }

  /// A⁻¹ b.
  Vec<Size> solve(const Vec<Size>& b) const;
  MatX solve_columns(MatX b) const;
  /// L⁻¹ b, whose length is that of b in standard deviations if A is its covariance.
  Vec<Size> whiten(const Vec<Size>& b) const;
  MatX whiten_columns(MatX b) const;

 private:
  Mat<Size, Size> lower_;
  bool positive_definite_ = false;
};

/// Of A = U Σ Vᵀ.
struct SingularVectors {
  Mat3 u;
  Mat3 v;
};

/// Both are the identity if `a` is not finite.
SingularVectors singular_vectors(const Mat3& a);

/// Of any invertible matrix.
MatX inverse_of(const MatX& a);

}  // namespace slamscope
