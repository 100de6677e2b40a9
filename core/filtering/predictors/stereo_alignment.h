#pragma once

#include "core/filtering/predictors/motion_fit.h"

namespace slamscope {

/// Finds what is wrong in the calibration of a stereo pair. A third of a pixel of false disparity
/// is a hundredth of a street's scale, and it shows because the flow of near and far points is then
/// not in proportion to their disparities.
class StereoAlignment {
 public:
  /// Of the right lens, against the left: its shift in x and y, its magnification and its first
  /// radial term. All are in pixels, the last two at 45° from the axis. What both lenses have in
  /// common cannot be told from depth while a rig moves straight ahead, so it is left alone.
  static constexpr int kErrors = 4;

  /// Learns from the inliers of one motion, and corrects the intrinsics of `cameras`.
  void observe(std::span<const Correspondence> all, const Se3& old_from_new,
               std::span<MountedCamera> cameras);

  /// Since the start.
  Vec2 shift() const { return found_.head<2>(); }

 private:
  Vec<kErrors> found_ = Vec<kErrors>::Zero();
  Mat<kErrors, kErrors> information_ = Mat<kErrors, kErrors>::Zero();
};

}  // namespace slamscope
