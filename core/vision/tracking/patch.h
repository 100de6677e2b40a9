#pragma once

#include <opencv2/core/mat.hpp>

#include "core/geometry/matrix.h"

namespace slamscope {

/// Where a patch lies in an image: its point x, counted from its middle, is at centre + shape · x.
struct PatchWarp {
  Vec2f centre = Vec2f::Zero();
  Mat2f shape = Mat2f::Identity();
};

struct PatchFit {
  PatchWarp warp;
  float correlation = 0;  ///< Normalised: 1 if the image differs only by gain and offset.
};

/// A square of an 8-bit image, prepared for inverse compositional Lucas-Kanade alignment (Baker and
/// Matthews, 2004). Gain and offset are projected out, so exposure does not matter. With 2 degrees
/// of freedom it only moves; with 4 its rows also slide and stretch; with 6 its whole shape
/// changes.
template <int Size, int Freedom>
class Patch {
 public:
  Patch(const cv::Mat& image, const PatchWarp& warp);

  /// The best fit near `start`, to about `tolerance` pixels. The shape keeps close to that of
  /// `start` in whatever the patch does not determine.
  PatchFit align(const cv::Mat& image, const PatchWarp& start, float tolerance) const;

 private:
  using Pixels = Eigen::Matrix<float, Size * Size, 1>;
  using Unknowns = Eigen::Matrix<float, Freedom, 1>;

  Pixels pattern_;  ///< Zero mean and unit norm under the window, then weighted by it.
  Eigen::Matrix<float, Size * Size, Freedom> jacobian_;  ///< Weighted by the window too.
  Eigen::Matrix<float, Freedom, Freedom> inverse_hessian_;
};

/// Finds a point again in the next image, on one pyramid level.
using SearchPatch = Patch<10, 2>;
/// Finds a point of a rectified image in the other, where its rows are rows too.
using StereoPatch = Patch<12, 4>;
/// Remembers how a point looked at first sight.
using TemplatePatch = Patch<16, 6>;

}  // namespace slamscope
