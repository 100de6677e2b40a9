#include "core/filtering/dense_kernels.h"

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

/// A corner of a column-major matrix.
template <typename Scalar>
struct View {
  Scalar* data;
  Index stride;
  Scalar& operator()(Index row, Index column) const { return data[row + column * stride]; }
};

View<double> edit(MatX& m, Index row, Index column) { return {&m(row, column), m.rows()}; }
View<const double> read(const MatX& m, Index row) { return {m.data() + row, m.rows()}; }

/// C ← C − A Bᵀ on a tile that fits the registers: `Packs` × 4 rows, from `row`, by 4 columns.
template <Index Packs>
[[gnu::always_inline]] inline void subtract_tile(View<double> c, View<const double> a,
                                                 View<const double> b, Index row, Index depth) {
  std::array<Lanes, Packs * kPanel> sums{};
  for (Index k = 0; k < depth; ++k) {
#pragma GCC unroll 3
    for (Index p = 0; p < Packs; ++p) {
      Lanes column;
      std::memcpy(&column, &a(row + p * kLanes, k), sizeof(column));
#pragma GCC unroll 4
      for (Index j = 0; j < kPanel; ++j) sums[p * kPanel + j] += column * b(j, k);
    }
  }
#pragma GCC unroll 12
  for (Index s = 0; s < Packs * kPanel; ++s) {
    double* target = &c(row + s / kPanel * kLanes, s % kPanel);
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
    for (; row + 2 * kLanes <= rows; row += 2 * kLanes) subtract_tile<2>(c, a, b, row, depth);
    for (; row + kLanes <= rows; row += kLanes) subtract_tile<1>(c, a, b, row, depth);
  }
  for (Index k = 0; k < depth && row < rows; ++k) {
    for (Index j = 0; j < columns; ++j) {
      for (Index i = row; i < rows; ++i) c(i, j) -= a(i, k) * b(j, k);
    }
  }
}

}  // namespace

void subtract_symmetric_product(MatX& c, const MatX& a, const MatX& b) {
  const Index n = c.rows();
  for (Index j = 0; j < n; j += kPanel) {
    subtract_panel(edit(c, j, j), read(a, j), read(b, j), n - j, std::min(kPanel, n - j), a.cols());
  }
  for (Index j = 1; j < n; ++j) c.col(j).head(j) = c.row(j).head(j).transpose();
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
