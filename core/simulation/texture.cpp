#include "core/simulation/texture.h"

#include <opencv2/imgproc.hpp>

namespace slamscope {

Texture::Texture(cv::Mat picture) : size_(picture.size()) {
  while (true) {
    cv::copyMakeBorder(picture, levels_.emplace_back(), 1, 1, 1, 1, cv::BORDER_REPLICATE);
    if (picture.total() == 1) break;
    cv::Mat half;
    cv::resize(picture, half, (picture.size() + cv::Size(1, 1)) / 2, 0, 0, cv::INTER_AREA);
    picture = half;
  }
}

const cv::Mat& Texture::framed_level(int n) const {
  return levels_[std::min(static_cast<std::size_t>(n), levels_.size() - 1)];
}

}  // namespace slamscope
