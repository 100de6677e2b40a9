#pragma once

#include <opencv2/core/mat.hpp>

#include "core/model/features.h"

namespace slamscope {

/// Our interpretation of the descriptor of Kobzili, Larbes, Allam and Demim (2018). The patch is
/// cut into 4x4 cells, a quadratic surface is fitted to each, and each bit says which of two
/// neighbouring cells has the greater coefficient. Gain and offset change no bit.
class PolynomialDescriber {
 public:
  /// `image` is 8-bit grey.
  explicit PolynomialDescriber(const cv::Mat& image);

  /// Of the patch around `pixel`, turned by `angle` in radians. The image's edge is continued.
  Descriptor describe(const Vec2f& pixel, float angle) const;

 private:
  float intensity(const Vec2f& pixel) const;

  cv::Mat smooth_;
};

}  // namespace slamscope
