#include "core/vision/pyramid.h"

#include <opencv2/imgproc.hpp>

namespace slamscope {

Pyramid build_pyramid(const cv::Mat& image) {
  constexpr int kSmallestSide = 24;
  // Without the smoothing, interpolation blurs a patch more between pixels than on them, which
  // pulls tracks towards whole pixels.
  Pyramid levels(1);
  cv::GaussianBlur(image, levels[0], {3, 3}, 0);
  for (cv::Mat finer = image; std::min(finer.cols, finer.rows) >= 2 * kSmallestSide;) {
    cv::pyrDown(finer, levels.emplace_back());
    finer = levels.back();
  }
  return levels;
}

}  // namespace slamscope
