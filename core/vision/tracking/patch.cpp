#include "core/vision/tracking/patch.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include <Eigen/LU>

#include "core/vision/lanes.h"

namespace slamscope {
namespace {

constexpr int kMaxIterations = 10;
/// The weight of the starting shape, against a pattern of unit norm.
constexpr float kShapeStiffness = 0.03F;
/// A variance, in grey levels², below which a patch is blank.
constexpr float kBlank = 1e-2F;

template <int Size>
using Values = Eigen::Array<float, Size * Size, 1>;

/// The pixels of a patch, row by row.
template <int Size>
struct Grid {
  Values<Size> x;
  Values<Size> y;
  /// Sums to 1. It favours the middle, where an affine warp is the best model.
  Values<Size> window;

  Grid() {
    for (int i = 0; i < Size * Size; ++i) {
      const int row = i / Size;
      x[i] = static_cast<float>(i % Size) - (Size - 1) / 2.0F;
      y[i] = static_cast<float>(row) - (Size - 1) / 2.0F;
    }
    window = (-(x.square() + y.square()) / (0.12F * Size * Size)).exp();
    window /= window.sum();
  }
};

template <int Size>
const Grid<Size> kGrid;

/// Bilinear samples, with the image's edge continued outwards. The last eight may overlap those
/// before.
template <int Size>
SLAMSCOPE_CLONED_FOR("avx2")
Values<Size> sample(const cv::Mat& image, const PatchWarp& warp) {
  constexpr int kPacks = (Size * Size + kLanes - 1) / kLanes;
  const auto first_of = [](int pack) { return std::min(pack * kLanes, Size * Size - kLanes); };
  const Vec2f last(static_cast<float>(image.cols) - 1.01F, static_cast<float>(image.rows) - 1.01F);
  const Vec2f reach = warp.shape.cwiseAbs().rowwise().sum() * (Size / 2.0F) + Vec2f::Ones();
  const bool inside =
      (warp.centre - reach).minCoeff() > 0 && (last - warp.centre - reach).minCoeff() > 0;
  const auto stride = static_cast<std::int32_t>(image.step[0]);

  std::array<Floats, kPacks> right;
  std::array<Floats, kPacks> down;
  std::array<Integers, kPacks> places;
  for (int pack = 0; pack < kPacks; ++pack) {
    const Floats across = lanes_at(&kGrid<Size>.x[first_of(pack)]);
    const Floats along = lanes_at(&kGrid<Size>.y[first_of(pack)]);
    Floats x = warp.shape(0, 0) * across + warp.shape(0, 1) * along + warp.centre.x();
    Floats y = warp.shape(1, 0) * across + warp.shape(1, 1) * along + warp.centre.y();
    if (!inside) {
      x = x > 0 ? (x < last.x() ? x : last.x()) : 0;
      y = y > 0 ? (y < last.y() ? y : last.y()) : 0;
    }
    const Integers column = __builtin_convertvector(x, Integers);
    const Integers row = __builtin_convertvector(y, Integers);
    right[pack] = x - __builtin_convertvector(column, Floats);
    down[pack] = y - __builtin_convertvector(row, Floats);
    places[pack] = row * stride + column;
  }

  Values<Size> values;
  for (int pack = 0; pack < kPacks; ++pack) {
    const auto [a, b, c, d] = squares_at(image.data, stride, places[pack]);
    const Floats above = a + right[pack] * (b - a);
    const Floats below = c + right[pack] * (d - c);
    lanes_at(&values[first_of(pack)]) = above + down[pack] * (below - above);
  }
  return values;
}

template <int Count, int Columns>
SLAMSCOPE_CLONED_FOR("avx2")
void sum_products(const float* columns, const float* values, float* results) {
  std::array<Floats, Columns> sums{};
  for (int i = 0; i < Count; i += kLanes) {
#pragma GCC unroll 8
    for (int k = 0; k < Columns; ++k)
      sums[k] += lanes_at(columns + k * Count + i) * lanes_at(values + i);
  }
  for (const Floats& s : sums)
    *results++ = ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]));
}

/// The dot product of each column with `values`.
template <typename Columns, typename Vector>
auto dots(const Columns& columns, const Vector& values) {
  Eigen::Matrix<float, Columns::ColsAtCompileTime, 1> results;
  if constexpr (Vector::SizeAtCompileTime % kLanes == 0) {
    sum_products<Vector::SizeAtCompileTime, Columns::ColsAtCompileTime>(
        columns.data(), values.data(), results.data());
  } else {
    for (int k = 0; k < results.size(); ++k)
      results[k] = (columns.col(k).array() * values.array()).sum();
  }
  return results;
}

/// Which entry of the shape, counted down its columns, the k-th unknown changes.
constexpr int shape_entry(int freedom, int k) { return (k - 2) * (freedom == 4 ? 2 : 1); }

template <int Size>
void remove_mean(Values<Size>& values) {
  values -= dots(values, kGrid<Size>.window).value();
}

template <int Size>
float variance(const Values<Size>& centred) {
  return (centred.square() * kGrid<Size>.window).sum();
}

bool is_finite(const PatchWarp& warp) { return warp.centre.allFinite() && warp.shape.allFinite(); }

}  // namespace

template <int Size, int Freedom>
Patch<Size, Freedom>::Patch(const cv::Mat& image, const PatchWarp& warp) {
  const Grid<Size>& grid = kGrid<Size>;
  const Values<Size + 2> bordered = sample<Size + 2>(image, warp);
  const auto shifted = [&](int right, int down) {
    Values<Size> values;
    for (int row = 0; row < Size; ++row) {
      values.template segment<Size>(row * Size) =
          bordered.template segment<Size>((row + 1 + down) * (Size + 2) + 1 + right);
    }
    return values;
  };
  Values<Size> pattern = shifted(0, 0);
  remove_mean<Size>(pattern);
  const float scale = 1 / std::sqrt(variance<Size>(pattern) + kBlank);
  pattern *= scale;
  pattern_ = pattern * grid.window;

  Eigen::Array<float, Size * Size, Freedom> slopes;
  slopes.col(0) = (shifted(1, 0) - shifted(-1, 0)) * (scale / 2);
  slopes.col(1) = (shifted(0, 1) - shifted(0, -1)) * (scale / 2);
  for (int k = 2; k < Freedom; ++k) {
    const int entry = shape_entry(Freedom, k);
    slopes.col(k) = slopes.col(entry % 2) * (entry < 2 ? grid.x : grid.y);
  }

  Eigen::Matrix<float, Freedom, Freedom> hessian;
  for (int k = 0; k < Freedom; ++k) {
    // What a change of offset or gain would explain as well is no evidence of motion.
    Values<Size> slope = slopes.col(k);
    remove_mean<Size>(slope);
    slopes.col(k) = slope - dots(slope, pattern_).value() * pattern;
    jacobian_.col(k) = slopes.col(k) * grid.window;
    const Unknowns products = dots(slopes, jacobian_.col(k));
    for (int j = 0; j <= k; ++j) hessian(j, k) = hessian(k, j) = products[j];
    hessian(k, k) += k < 2 ? 1e-3F : kShapeStiffness;
  }
  inverse_hessian_ = hessian.inverse();
}

template <int Size, int Freedom>
PatchFit Patch<Size, Freedom>::align(const cv::Mat& image, const PatchWarp& start,
                                     float tolerance) const {
  PatchFit fit{start};
  for (int iteration = 0; iteration < kMaxIterations; ++iteration) {
    if (!is_finite(fit.warp)) break;
    Values<Size> seen = sample<Size>(image, fit.warp);
    remove_mean<Size>(seen);
    const float scale = 1 / std::sqrt(variance<Size>(seen) + kBlank);
    fit.correlation = scale * dots(pattern_, seen).value();

    Unknowns gradient = scale * dots(jacobian_, seen);
    if constexpr (Freedom > 2) {
      const Mat2f strain = start.shape.inverse() * fit.warp.shape - Mat2f::Identity();
      for (int k = 2; k < Freedom; ++k)
        gradient[k] += kShapeStiffness * strain(shape_entry(Freedom, k));
    }
    const Unknowns step = inverse_hessian_ * gradient;
    if constexpr (Freedom > 2) {
      Mat2f change = Mat2f::Identity();
      for (int k = 2; k < Freedom; ++k) change(shape_entry(Freedom, k)) += step[k];
      fit.warp.shape *= change.inverse();
    }
    fit.warp.centre -= fit.warp.shape * step.template head<2>();
    if (step.norm() < tolerance) break;
  }
  return is_finite(fit.warp) ? fit : PatchFit{start};
}

template class Patch<10, 2>;
template class Patch<12, 4>;
template class Patch<16, 6>;

}  // namespace slamscope
