#include "core/vision/tracking/correlation.h"

#include <algorithm>
#include <cmath>

#include "core/vision/lanes.h"

namespace slamscope {
namespace {

/// The sums of `values` over every square of `size`.
Eigen::ArrayXXf box_sums(const Eigen::ArrayXXf& values, int size) {
  Eigen::ArrayXXf columns = values.leftCols(values.cols() - size + 1);
  for (int y = 1; y < size; ++y) columns += values.middleCols(y, columns.cols());
  Eigen::ArrayXXf sums = columns.topRows(values.rows() - size + 1);
  for (int x = 1; x < size; ++x) sums += columns.middleRows(x, sums.rows());
  return sums;
}

/// The pattern's sum of products with each square of `region`, eight squares at a time. The last
/// eight may overlap those before.
SLAMSCOPE_CLONED_FOR("avx2")
void slide(const Eigen::ArrayXXf& pattern, const Eigen::ArrayXXf& region,
           Eigen::ArrayXXf& products) {
  for (Eigen::Index y = 0; y < products.cols(); ++y) {
    for (Eigen::Index next = 0; next < products.rows(); next += kLanes) {
      const Eigen::Index x = std::min(next, products.rows() - kLanes);
      Floats sum{};
      for (Eigen::Index j = 0; j < pattern.cols(); ++j) {
        const float* row = &region(x, y + j);
        Floats of_row{};
        for (Eigen::Index i = 0; i < pattern.rows(); ++i)
          of_row += pattern(i, j) * lanes_at(row + i);
        sum += of_row;
      }
      lanes_at(&products(x, y)) = sum;
    }
  }
}

}  // namespace

Eigen::ArrayXXf sample_pattern(const cv::Mat& image, const PatchWarp& warp, int size) {
  const Vec2f last(static_cast<float>(image.cols) - 1.01F, static_cast<float>(image.rows) - 1.01F);
  const int half = size / 2;
  Eigen::ArrayXXf pattern(size, size);
  for (int y = 0; y < size; ++y) {
    for (int x = 0; x < size; ++x) {
      const Vec2f offset = Eigen::Vector2i(x - half, y - half).cast<float>();
      const Vec2f p = (warp.centre + warp.shape * offset).cwiseMax(0).cwiseMin(last);
      const Eigen::Vector2i whole = p.cast<int>();
      const Vec2f part = p - whole.cast<float>();
      const auto along = [&](int row) {
        const std::uint8_t* pair = image.ptr(row, whole.x());
        return static_cast<float>(pair[0]) + part.x() * static_cast<float>(pair[1] - pair[0]);
      };
      pattern(x, y) = (1 - part.y()) * along(whole.y()) + part.y() * along(whole.y() + 1);
    }
  }
  return pattern;
}

CorrelationMap correlate(const cv::Mat& image, const Eigen::ArrayXXf& pattern, cv::Rect positions) {
  const int size = static_cast<int>(pattern.rows());
  const int half = size / 2;
  positions &= cv::Rect(half, half, image.cols - 2 * half, image.rows - 2 * half);
  CorrelationMap map{.origin = Eigen::Vector2i(positions.x, positions.y).cast<float>()};
  if (positions.empty()) return map;

  // Around the pattern's mean, single precision keeps the digits of the variance.
  const float mean = pattern.mean();
  Eigen::ArrayXXf region(positions.width + size - 1, positions.height + size - 1);
  for (int y = 0; y < region.cols(); ++y) {
    const std::uint8_t* row = image.ptr(positions.y - half + y, positions.x - half);
    for (int x = 0; x < region.rows(); ++x) region(x, y) = static_cast<float>(row[x]) - mean;
  }

  const Eigen::ArrayXXf centred = pattern - mean;
  if (positions.width < kLanes)
    region.conservativeResizeLike(Eigen::ArrayXXf::Zero(kLanes + size - 1, region.cols()));
  Eigen::ArrayXXf products(region.rows() - size + 1, positions.height);
  slide(centred, region, products);

  const auto count = static_cast<float>(size * size);
  const Eigen::ArrayXXf energy =
      box_sums(region.square(), size) - box_sums(region, size).square() / count;
  map.scores = (products / (energy.max(1.0F) * std::max(1.0F, centred.square().sum())).sqrt())
                   .topRows(positions.width);
  return map;
}

}  // namespace slamscope
