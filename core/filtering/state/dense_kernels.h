#pragma once

#include "core/geometry/matrix.h"

// The few dense operations in which a Kalman filter spends its time. Eigen fixes its instruction
// set at compile time; these use AVX2 where the processor has it, and still run on any x86-64.

namespace slamscope {

/// C ← C − A Bᵀ, for a symmetric result. Half is computed and mirrored, so it is exactly symmetric.
void subtract_symmetric_product(MatX& c, const MatX& a, const MatX& b);

/// Adds to one column of C the product of three columns of A, from `first` on, and `b`.
void add_block_product(MatX& c, Eigen::Index column, const MatX& a, Eigen::Index first,
                       const Vec3& b);

/// A Bᵀ.
MatX times_transposed(const MatX& a, const MatX& b);

/// Replaces the lower triangle of S by L, with S = L Lᵀ, and clears the rest.
/// False if S is not positive definite.
bool factor_cholesky(MatX& s);

/// A ← A L⁻ᵀ, for a lower triangular L.
void divide_by_transposed(MatX& a, const MatX& lower);

}  // namespace slamscope
