#include "core/vision/patch.h"

#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>

#include <Eigen/LU>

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

/// Bilinear samples, with the image's edge continued outwards. The steps are separate loops so that
/// all but the memory reads are vectorised.
template <int Size>
Values<Size> sample(const cv::Mat& image, const PatchWarp& warp) {
  constexpr int kCount = Size * Size;
  const auto coordinate = [&](int axis, int extent) -> Values<Size> {
    return (warp.shape(axis, 0) * kGrid<Size>.x + warp.shape(axis, 1) * kGrid<Size>.y +
            warp.centre[axis])
        .max(0.0F)
        .min(static_cast<float>(extent) - 1.01F);
  };
  const Values<Size> x = coordinate(0, image.cols);
  const Values<Size> y = coordinate(1, image.rows);
  const Eigen::Array<int, kCount, 1> column = x.template cast<int>();
  const Eigen::Array<int, kCount, 1> row = y.template cast<int>();

  Eigen::Array<std::uint32_t, kCount, 1> quads;
  const auto stride = static_cast<std::ptrdiff_t>(image.step[0]);
  for (int i = 0; i < kCount; ++i) {
    const std::uint8_t* above = image.data + row[i] * stride + column[i];
    const std::uint8_t* below = above + stride;
    const auto pair = [](const std::uint8_t* p) {
      return static_cast<std::uint16_t>(p[0] | p[1] << 8);
    };
    quads[i] = pair(above) | static_cast<std::uint32_t>(pair(below)) << 16;
  }

  Values<Size> values;
  for (int i = 0; i < kCount; ++i) {
    const auto byte = [&](int n) {
      return static_cast<float>(static_cast<int>((quads[i] >> 8 * n) & 0xFFU));
    };
    const float right = x[i] - static_cast<float>(column[i]);
    const float above = byte(0) + right * (byte(1) - byte(0));
    const float below = byte(2) + right * (byte(3) - byte(2));
    values[i] = above + (y[i] - static_cast<float>(row[i])) * (below - above);
  }
  return values;
}

template <int Size>
Values<Size> without_mean(const Values<Size>& values) {
  return values - (values * kGrid<Size>.window).sum();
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
  Values<Size> pattern = without_mean<Size>(shifted(0, 0));
  const float scale = 1 / std::sqrt(variance<Size>(pattern) + kBlank);
  pattern *= scale;
  pattern_ = pattern * grid.window;

  Eigen::Array<float, Size * Size, Freedom> slopes;
  slopes.col(0) = (shifted(1, 0) - shifted(-1, 0)) * (scale / 2);
  slopes.col(1) = (shifted(0, 1) - shifted(0, -1)) * (scale / 2);
  for (int k = 2; k < Freedom; ++k) slopes.col(k) = slopes.col(k % 2) * (k < 4 ? grid.x : grid.y);

  Eigen::Matrix<float, Freedom, Freedom> hessian;
  for (int k = 0; k < Freedom; ++k) {
    // What a change of offset or gain would explain as well is no evidence of motion.
    const Values<Size> slope = without_mean<Size>(slopes.col(k));
    slopes.col(k) = slope - slope.matrix().dot(pattern_) * pattern;
    jacobian_.col(k) = slopes.col(k) * grid.window;
    for (int j = 0; j <= k; ++j) {
      hessian(j, k) = hessian(k, j) = jacobian_.col(k).dot(slopes.col(j).matrix());
    }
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
    const Pixels seen = without_mean<Size>(sample<Size>(image, fit.warp));
    const float scale = 1 / std::sqrt(variance<Size>(seen.array()) + kBlank);
    fit.correlation = scale * pattern_.dot(seen);

    Eigen::Matrix<float, Freedom, 1> gradient;
    for (int k = 0; k < Freedom; ++k) gradient[k] = scale * jacobian_.col(k).dot(seen);
    if constexpr (Freedom == 6) {
      const Mat2f strain = start.shape.inverse() * fit.warp.shape - Mat2f::Identity();
      gradient.template tail<4>() += kShapeStiffness * strain.reshaped();
    }
    const Eigen::Matrix<float, Freedom, 1> step = inverse_hessian_ * gradient;
    if constexpr (Freedom == 6) {
      fit.warp.shape *= (Mat2f::Identity() + Eigen::Map<const Mat2f>(step.data() + 2)).inverse();
    }
    fit.warp.centre -= fit.warp.shape * step.template head<2>();
    if (step.norm() < tolerance) break;
  }
  return is_finite(fit.warp) ? fit : PatchFit{start};
}

template class Patch<10, 2>;
template class Patch<16, 6>;

}  // namespace slamscope
