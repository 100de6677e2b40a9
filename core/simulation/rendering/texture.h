#pragma once

#include <deque>
#include <map>
#include <mutex>
#include <vector>

#include <opencv2/core/mat.hpp>

#include "core/simulation/worlds/world.h"

namespace slamscope {

/// A grey picture and its halvings (a mip map), addressed by u and v in [0, 1].
class Texture {
 public:
  explicit Texture(cv::Mat picture);

  cv::Size size() const { return size_; }
  /// Halving `n`, or the last if there are fewer, with its edge repeated as a frame of one texel.
  const cv::Mat& framed_level(int n) const;

 private:
  cv::Size size_;
  std::vector<cv::Mat> levels_;
};

/// Paints a face when it is first seen, so that opening takes no time and a world can be of any
/// size. The oldest textures are dropped when there are too many. Any thread may use it.
class TextureStore {
 public:
  /// `world` must outlive it.
  TextureStore(const World& world, Random random) : world_(&world), random_(random) {}

  Texture of(std::size_t face);

 private:
  const World* world_;
  Random random_;
  std::mutex mutex_;
  std::map<std::size_t, Texture> textures_;
  std::deque<std::size_t> oldest_first_;
  int texels_ = 0;
};

}  // namespace slamscope
