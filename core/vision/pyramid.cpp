#include "core/vision/pyramid.h"

#include <opencv2/imgproc.hpp>

namespace slamscope {

cv::Mat smoothed(const cv::Mat& image) {
  cv::Mat result;
  if (!image.empty()) cv::GaussianBlur(image, result, {3, 3}, 0);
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
