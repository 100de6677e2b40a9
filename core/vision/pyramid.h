#pragma once

#include <vector>

#include <opencv2/core/mat.hpp>

namespace slamscope {

/// An 8-bit image, lightly smoothed, and its halvings: pixel p of level n is pixel 2ⁿp of level 0.
/// Copies share the pixels, which are never written to again.
using Pyramid = std::vector<cv::Mat>;

/// Without this light smoothing, interpolation blurs a patch more between pixels than on them,
/// which pulls matches towards whole pixels. An empty image stays empty.
cv::Mat smoothed(const cv::Mat& image);

/// Halves `image` for as long as a patch still covers only a small part of it.
Pyramid build_pyramid(const cv::Mat& image);

}  // namespace slamscope
