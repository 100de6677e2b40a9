#include "core/vision/pyramid.h"

#include <opencv2/imgproc.hpp>

#include "core/vision/lanes.h"

namespace slamscope {
namespace {

constexpr int kBlock = 32;

/// One row of the binomial filter, mirrored at its ends. The last block may overlap the one before.
SLAMSCOPE_CLONED_FOR("avx2")
void smooth_row(const std::uint8_t* above, const std::uint8_t* row, const std::uint8_t* below,
                int width, std::uint16_t* __restrict sums, std::uint8_t* __restrict result) {
  for (int next = 0; next < width; next += kBlock) {
    const std::ptrdiff_t first = std::min(next, width - kBlock);
    for (std::ptrdiff_t i = 0; i < kBlock; ++i) {
      const std::ptrdiff_t x = first + i;
      sums[x + 1] = static_cast<std::uint16_t>(above[x] + 2 * row[x] + below[x]);
    }
  }
  sums[0] = sums[2];
  sums[width + 1] = sums[width - 1];
  for (int next = 0; next < width; next += kBlock) {
    const std::ptrdiff_t first = std::min(next, width - kBlock);
    for (std::ptrdiff_t i = 0; i < kBlock; ++i) {
      const std::ptrdiff_t x = first + i;
      const auto sum = static_cast<std::uint16_t>(sums[x] + 2 * sums[x + 1] + sums[x + 2] + 8);
      result[x] = static_cast<std::uint8_t>(sum / 16);
    }
  }
}

}  // namespace

// The same pixels as cv::GaussianBlur gives, which takes several times as long.
cv::Mat smoothed(const cv::Mat& image) {
  cv::Mat result;
  if (std::min(image.cols, image.rows) < kBlock) {
    if (!image.empty()) cv::GaussianBlur(image, result, {3, 3}, 0);
    return result;
  }
  result.create(image.size(), CV_8U);
  std::vector<std::uint16_t> sums(image.cols + 2);
  for (int y = 0; y < image.rows; ++y) {
    smooth_row(image.ptr(y > 0 ? y - 1 : 1), image.ptr(y),
               image.ptr(y + 1 < image.rows ? y + 1 : y - 1), image.cols, sums.data(),
               result.ptr(y));
  }
  return result;
}

Pyramid build_pyramid(const cv::Mat& image) {
  constexpr int kSmallestSide = 24;
  Pyramid levels{smoothed(image)};
  for (cv::Mat finer = image; std::min(finer.cols, finer.rows) >= 2 * kSmallestSide;) {
    cv::pyrDown(finer, levels.emplace_back());
    finer = levels.back();
  }
  return levels;
}

}  // namespace slamscope
