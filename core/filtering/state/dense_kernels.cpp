#include "core/filtering/state/dense_kernels.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

#include "core/model/cloned.h"

namespace slamscope {
namespace {

using Eigen::Index;
using Lanes [[gnu::vector_size(32)]] = double;

constexpr Index kLanes = 4;
constexpr Index kPanel = 4;
constexpr Index kTile = 2 * kLanes;

/// A corner of a column-major matrix.
template <typename Scalar>
struct View {
  Scalar* data;
  Index stride;
  Scalar& operator()(Index row, Index column) const { return data[row + column * stride]; }
};

View<double> edit(MatX& m, Index row, Index column) { return {&m(row, column), m.rows()}; }
View<const double> read(const MatX& m, Index row) { return {m.data() + row, m.rows()}; }

/// C ← C − A Bᵀ on a tile that fits the registers: `Packs` × 4 rows, from `row`.
template <Index Packs, Index Columns = kPanel>
[[gnu::always_inline]] inline void subtract_tile(View<double> c, View<const double> a,
                                                 View<const double> b, Index row, Index depth) {
  std::array<Lanes, Packs * Columns> sums{};
  for (Index k = 0; k < depth; ++k) {
#pragma GCC unroll 3
    for (Index p = 0; p < Packs; ++p) {
      Lanes column;
      std::memcpy(&column, &a(row + p * kLanes, k), sizeof(column));
#pragma GCC unroll 4
      for (Index j = 0; j < Columns; ++j) sums[p * Columns + j] += column * b(j, k);
    }
  }
#pragma GCC unroll 12
  for (Index s = 0; s < Packs * Columns; ++s) {
    double* target = &c(row + s / Columns * kLanes, s % Columns);
    Lanes value;
    std::memcpy(&value, target, sizeof(value));
    value -= sums[s];
    std::memcpy(target, &value, sizeof(value));
  }
}

/// C ← C − A Bᵀ, where C has at most four columns and A has `depth`.
SLAMSCOPE_CLONED void subtract_panel(View<double> c, View<const double> a, View<const double> b,
                                     Index rows, Index columns, Index depth) {
  Index row = 0;
  if (columns == kPanel) {
    for (; row + kTile <= rows; row += kTile) subtract_tile<2>(c, a, b, row, depth);
    for (; row + kLanes <= rows; row += kLanes) subtract_tile<1>(c, a, b, row, depth);
  } else {
    for (; row + kTile <= rows; row += kTile) {
      for (Index j = 0; j < columns; ++j)
        subtract_tile<2, 1>({&c(0, j), c.stride}, a, {&b(j, 0), b.stride}, row, depth);
    }
  }
  for (Index k = 0; k < depth && row < rows; ++k) {
    for (Index j = 0; j < columns; ++j) {
      for (Index i = row; i < rows; ++i) c(i, j) -= a(i, k) * b(j, k);
    }
  }
}

/// The rows of `m` in tiles, each of which is contiguous, so that a product streams through it.
MatX packed(const MatX& m) {
  MatX tiles(kTile, m.cols() * (m.rows() / kTile));
  double* next = tiles.data();
  for (Index row = 0; row + kTile <= m.rows(); row += kTile) {
    for (Index k = 0; k < m.cols(); ++k, next += kTile)
      std::memcpy(next, m.data() + row + k * m.rows(), kTile * sizeof(double));
  }
  return tiles;
}

/// The lower triangle of C ← C − A Bᵀ, as far as whole tiles reach.
SLAMSCOPE_CLONED void subtract_packed(View<double> c, const double* a, const double* b, Index rows,
                                      Index depth) {
  for (Index row = 0; row < rows; row += kTile) {
    for (Index j = 0; j < row + kTile; j += kPanel) {
      subtract_tile<kTile / kLanes>({&c(row, j), c.stride}, {a + row * depth, kTile},
                                    {b + (j - j % kTile) * depth + j % kTile, kTile}, 0, depth);
    }
  }
}

/// Copies the lower triangle over the upper, in tiles so that both stay in the cache.
void mirror(View<double> c, Index n) {
  for (Index first = 0; first < n; first += kPanel) {
    const Index end = std::min(first + kPanel, n);
    for (Index j = first + 1; j < end; ++j) {
      for (Index i = first; i < j; ++i) c(i, j) = c(j, i);
    }
    for (Index j = end; j < n; ++j) {
#pragma GCC unroll 4
      for (Index k = 0; k < kPanel; ++k) c(first + k, j) = c(j, first + k);
    }
  }
}

SLAMSCOPE_CLONED void add_three(double* sum, View<const double> a, Index rows, double x, double y,
                                double z) {
  Index row = 0;
  for (; row + kLanes <= rows; row += kLanes) {
    std::array<Lanes, 4> lanes;
    std::memcpy(&lanes[3], sum + row, sizeof(Lanes));
#pragma GCC unroll 3
    for (Index k = 0; k < 3; ++k) std::memcpy(&lanes[k], &a(row, k), sizeof(Lanes));
    lanes[3] += x * lanes[0] + y * lanes[1] + z * lanes[2];
    std::memcpy(sum + row, &lanes[3], sizeof(Lanes));
  }
  for (; row < rows; ++row) sum[row] += x * a(row, 0) + y * a(row, 1) + z * a(row, 2);
}

}  // namespace

void add_block_product(MatX& c, Index column, const MatX& a, Index first, const Vec3& b) {
  add_three(&c(0, column), {&a(0, first), a.rows()}, a.rows(), b.x(), b.y(), b.z());
}

void subtract_symmetric_product(MatX& c, const MatX& a, const MatX& b) {
  const Index n = c.rows();
  const Index whole = n - n % kTile;
  const MatX tiles = packed(a);
  subtract_packed({c.data(), n}, tiles.data(), &a == &b ? tiles.data() : packed(b).data(), whole,
                  a.cols());
  // The last rows are computed as columns, which the mirror then writes back.
  for (Index j = whole; j < n; j += kPanel) {
    const Index width = std::min(kPanel, n - j);
    subtract_panel(edit(c, 0, j), read(a, 0), read(b, j), j + width, width, a.cols());
  }
  for (Index j = whole; j < n; ++j) {
    for (Index i = 0; i < j; ++i) c(j, i) = c(i, j);
  }
  mirror({c.data(), n}, n);
}

MatX times_transposed(const MatX& a, const MatX& b) {
  MatX c = MatX::Zero(a.rows(), b.rows());
  for (Index j = 0; j < c.cols(); j += kPanel) {
    subtract_panel(edit(c, 0, j), read(a, 0), read(b, j), c.rows(), std::min(kPanel, c.cols() - j),
                   a.cols());
  }
  c *= -1;
  return c;
}

bool factor_cholesky(MatX& s) {
  const Index n = s.rows();
  for (Index first = 0; first < n; first += kPanel) {
    const Index width = std::min(kPanel, n - first);
    subtract_panel(edit(s, first, first), read(s, first), read(s, first), n - first, width, first);
    for (Index j = first; j < first + width; ++j) {
      for (Index k = first; k < j; ++k) s.col(j).tail(n - j) -= s(j, k) * s.col(k).tail(n - j);
      if (!(s(j, j) > 0)) return false;
      s.col(j).tail(n - j) *= 1 / std::sqrt(s(j, j));
      s.col(j).head(j).setZero();
    }
  }
  return true;
}

void divide_by_transposed(MatX& a, const MatX& lower) {
  for (Index first = 0; first < a.cols(); first += kPanel) {
    const Index width = std::min(kPanel, a.cols() - first);
    subtract_panel(edit(a, 0, first), read(a, 0), read(lower, first), a.rows(), width, first);
    for (Index j = first; j < first + width; ++j) {
      for (Index k = first; k < j; ++k) a.col(j) -= lower(j, k) * a.col(k);
      a.col(j) *= 1 / lower(j, j);
    }
  }
}

}  // namespace slamscope
