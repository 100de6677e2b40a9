#pragma once

#include "core/filtering/stereo_odometry.h"

namespace slamscope {

/// A point of the old frame, and where the new images show it.
struct Correspondence {
  FeatureId id = 0;
  StereoPoint point;
  Vec2 left;
  std::optional<Vec2> right;
  double vote = 1;
  /// The inverse covariance of its four residuals, which includes the point's own doubt.
  Mat<4, 4> weight = Mat<4, 4>::Zero();
  double miss = 0;  ///< Squared, in standard deviations, under the fitted motion.
};

/// Beyond this squared miss, a correspondence is an outlier: χ² with four degrees, at 99 %.
inline constexpr double kOutlierMiss = 13.3;

/// The motion that most votes agree with, and its covariance. Sets each correspondence's miss.
std::optional<Motion> fit_motion(std::span<Correspondence> all,
                                 std::span<const MountedCamera> cameras,
                                 const OdometrySettings& settings, Random& random);

}  // namespace slamscope
