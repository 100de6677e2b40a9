#include "core/simulation/rendering/texture.h"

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

Texture TextureStore::of(std::size_t face) {
  constexpr int kMostTexels = 100'000'000;
  const std::scoped_lock lock(mutex_);
  if (const auto known = textures_.find(face); known != textures_.end()) return known->second;
  for (; texels_ > kMostTexels; oldest_first_.pop_front()) {
    texels_ -= textures_.extract(oldest_first_.front()).mapped().size().area();
  }
  Texture texture(world_->paint(world_->scene, face, random_));
  texels_ += texture.size().area();
  oldest_first_.push_back(face);
  textures_.emplace(face, texture);
  return texture;
}

}  // namespace slamscope
