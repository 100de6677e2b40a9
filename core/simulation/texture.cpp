#include "core/simulation/texture.h"

#include <opencv2/imgproc.hpp>

namespace slamscope {

Texture::Level::Level(const cv::Mat& picture)
    : width_(static_cast<float>(picture.cols)), height_(static_cast<float>(picture.rows)) {
  cv::copyMakeBorder(picture, framed_, 1, 1, 1, 1, cv::BORDER_REPLICATE);
}

Texture::Texture(cv::Mat picture) : size_(picture.size()) {
  levels_.emplace_back(picture);
  while (picture.total() > 1) {
    cv::Mat half;
    cv::resize(picture, half, {(picture.cols + 1) / 2, (picture.rows + 1) / 2}, 0, 0,
               cv::INTER_AREA);
    picture = half;
    levels_.emplace_back(picture);
  }
}

}  // namespace slamscope
