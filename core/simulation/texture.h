#pragma once

#include <vector>

#include <opencv2/core/mat.hpp>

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

}  // namespace slamscope
