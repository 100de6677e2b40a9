#pragma once

#include <opencv2/core/mat.hpp>

#include "core/vision/tracking/patch.h"

namespace slamscope {

/// Normalised cross-correlations of a pattern with an image, over a rectangle of positions.
struct CorrelationMap {
  Eigen::ArrayXXf scores;  ///< By x, then y. Empty if no position keeps the pattern inside.
  Vec2f origin;            ///< The pixel of scores(0, 0).
};

/// A square of odd `size` from an 8-bit image, by x, then y.
Eigen::ArrayXXf sample_pattern(const cv::Mat& image, const PatchWarp& warp, int size);

/// Tries the pattern's middle on each whole pixel of `positions`. For the small searches here this
/// is many times faster than cv::matchTemplate, which goes through Fourier transforms.
CorrelationMap correlate(const cv::Mat& image, const Eigen::ArrayXXf& pattern, cv::Rect positions);

}  // namespace slamscope
