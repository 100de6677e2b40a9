#include "core/vision/keypoints/polynomial_descriptor.h"

#include <algorithm>
#include <cmath>

#include <opencv2/imgproc.hpp>

namespace slamscope {
namespace {

constexpr int kCells = 4;    ///< Along a side of the patch.
constexpr int kSamples = 4;  ///< Along a side of a cell.
constexpr int kTerms = 6;
constexpr float kSpacing = 2;  ///< Between samples, in pixels.
constexpr double kSmoothing = 1.6;

using Fit = Eigen::Matrix<float, kTerms, kSamples * kSamples>;

/// Takes a cell's samples to the coefficients of 1, x, y, xy, x² − m and y² − m, with m the mean of
/// x². These are orthogonal on the grid, so least squares is a projection on each.
Fit least_squares_fit() {
  constexpr float kMiddle = (kSamples - 1) / 2.0F;
  constexpr float kMeanSquare = (kSamples * kSamples - 1) / 12.0F;
  Fit terms;
  for (int row = 0; row < kSamples; ++row) {
    for (int column = 0; column < kSamples; ++column) {
      const float x = static_cast<float>(column) - kMiddle;
      const float y = static_cast<float>(row) - kMiddle;
      terms.col(row * kSamples + column) << 1, x, y, x * y, x * x - kMeanSquare,
          y * y - kMeanSquare;
    }
  }
  return terms.rowwise().squaredNorm().cwiseInverse().asDiagonal() * terms;
}

struct Comparison {
  int term;
  int cell;
  int other;
};

/// Six terms of the 42 pairs of cells that touch, and the means of the four corners in a ring.
std::vector<Comparison> all_comparisons() {
  std::vector<Comparison> list;
  constexpr int kLast = kCells * kCells - 1;
  for (int a = 0; a <= kLast; ++a) {
    for (int b = a + 1; b <= kLast; ++b) {
      if (b / kCells - a / kCells > 1 || std::abs(b % kCells - a % kCells) > 1) continue;
      for (int term = 0; term < kTerms; ++term) list.push_back({term, a, b});
    }
  }
  for (const int corner : {0, kLast}) {
    for (const int other : {kCells - 1, kLast - kCells + 1}) list.push_back({0, corner, other});
  }
  return list;
}

}  // namespace

PolynomialDescriber::PolynomialDescriber(const cv::Mat& image) {
  cv::GaussianBlur(image, smooth_, {7, 7}, kSmoothing);
}

Descriptor PolynomialDescriber::describe(const Vec2f& pixel, float angle) const {
  static const Fit fit = least_squares_fit();
  static const std::vector<Comparison> comparisons = all_comparisons();

  constexpr int kSide = kCells * kSamples;
  const Vec2f across = kSpacing * Vec2f(std::cos(angle), std::sin(angle));
  const Vec2f down(-across.y(), across.x());
  const Vec2f first = pixel - (kSide - 1) / 2.0F * (across + down);
  Eigen::Matrix<float, kSamples * kSamples, kCells * kCells> samples;
  for (int y = 0; y < kSide; ++y) {
    for (int x = 0; x < kSide; ++x) {
      samples(y % kSamples * kSamples + x % kSamples, y / kSamples * kCells + x / kSamples) =
          intensity(first + static_cast<float>(x) * across + static_cast<float>(y) * down);
    }
  }
  const Eigen::Matrix<float, kTerms, kCells * kCells> surfaces = fit.lazyProduct(samples);

  Descriptor descriptor{};
  for (std::size_t bit = 0; const auto& [term, cell, other] : comparisons) {
    const bool greater = surfaces(term, cell) > surfaces(term, other);
    descriptor.at(bit / 64) |= static_cast<std::uint64_t>(greater) << bit % 64;
    ++bit;
  }
  return descriptor;
}

float PolynomialDescriber::intensity(const Vec2f& pixel) const {
  const int x = std::clamp(static_cast<int>(pixel.x()), 0, smooth_.cols - 2);
  const int y = std::clamp(static_cast<int>(pixel.y()), 0, smooth_.rows - 2);
  const float right = std::clamp(pixel.x() - static_cast<float>(x), 0.0F, 1.0F);
  const float below = std::clamp(pixel.y() - static_cast<float>(y), 0.0F, 1.0F);
  const auto along = [&](const uchar* row) {
    return static_cast<float>(row[0]) + right * static_cast<float>(row[1] - row[0]);
  };
  const float top = along(smooth_.ptr(y, x));
  return top + below * (along(smooth_.ptr(y + 1, x)) - top);
}

}  // namespace slamscope
