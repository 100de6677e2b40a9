#pragma once

#include "core/filtering/state/euclidean_point.h"
#include "core/model/features.h"
#include "core/model/random.h"

namespace slamscope {

/// The body's motion from one frame to the next.
struct Motion {
  Se3 old_from_new;
  Mat6 covariance = Mat6::Zero();  ///< Of (δθ, δp), both in the old frame.
};

struct FitSettings {
  double pixel_sigma = 1;
  int hypotheses = 0;
  /// What the past motion lets one expect. It decides between the street and a lorry.
  Motion expected;
};

/// A point of the old frame, and where the new images show it.
struct Correspondence {
  FeatureId id = 0;
  StereoPoint point;
  Vec2 left;
  std::optional<Vec2> right;
  double vote = 1;
  double noise = 1;  ///< Of its pixels, in units of the pixel noise.
  /// The inverse covariance of its four residuals, which includes the point's own uncertainty.
  Mat<4, 4> weight = Mat<4, 4>::Zero();
  double miss = 0;  ///< Squared, in standard deviations, under the fitted motion.
};

/// Beyond this squared miss, a correspondence is an outlier: χ² with four degrees, at 99 %.
inline constexpr double kOutlierMiss = 13.3;

/// Sets each correspondence's weight and miss under a given motion.
void judge_motion(std::span<Correspondence> all, const Se3& old_from_new,
                  std::span<const MountedCamera> cameras, double pixel_sigma);

/// For one camera or two. The motion that most votes agree with, and its covariance. Sets each
/// correspondence's miss.
std::optional<Motion> fit_motion(std::span<Correspondence> all,
                                 std::span<const MountedCamera> cameras,
                                 const FitSettings& settings, Random& random);

}  // namespace slamscope
