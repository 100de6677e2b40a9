#pragma once

#include "core/filtering/motion_fit.h"

namespace slamscope {

/// Finds how far the second camera's image is shifted against its calibration. A third of a pixel
/// of false disparity is a hundredth of a street's scale, and it shows because the flow of near and
/// far points is then not in proportion to their disparities.
class StereoAlignment {
 public:
  /// Learns from the inliers of one motion, and moves the principal point of `cameras[1]`.
  void observe(std::span<const Correspondence> all, const Se3& old_from_new,
               std::span<MountedCamera> cameras);

  /// In pixels, since the start.
  const Vec2& shift() const { return shift_; }

 private:
  Vec2 shift_ = Vec2::Zero();
  Mat2 information_ = Mat2::Zero();
};

}  // namespace slamscope
