#pragma once

#include <algorithm>
#include <vector>

#include <opencv2/core/mat.hpp>

namespace slamscope {

/// A grey picture and its halvings (a mip map), addressed by u and v in [0, 1].
class Texture {
 public:
  class Level {
   public:
    explicit Level(const cv::Mat& picture);

    /// Bilinear, with the edge continued outwards.
    float at(float u, float v) const {
      const float x = std::min(width_, std::max(0.0F, u * width_ + 0.5F));
      const float y = std::min(height_, std::max(0.0F, v * height_ + 0.5F));
      const int column = static_cast<int>(x);
      const int row = static_cast<int>(y);
      const uchar* above = &framed_(row, column);
      const uchar* below = &framed_(row + 1, column);
      const float right = x - static_cast<float>(column);
      const auto between = [&](const uchar* p) {
        return static_cast<float>(p[0]) + right * static_cast<float>(p[1] - p[0]);
      };
      const float top = between(above);
      return top + (y - static_cast<float>(row)) * (between(below) - top);
    }

   private:
    cv::Mat1b framed_;  ///< With a border of one texel.
    float width_;
    float height_;
  };

  explicit Texture(cv::Mat picture);

  cv::Size size() const { return size_; }
  /// Beyond the last halving, the last.
  const Level& level(std::size_t n) const { return levels_[std::min(n, levels_.size() - 1)]; }

 private:
  cv::Size size_;
  std::vector<Level> levels_;
};

}  // namespace slamscope
