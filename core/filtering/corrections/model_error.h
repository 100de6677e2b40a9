#pragma once

#include "core/filtering/state/filter_state.h"

namespace slamscope {

/// Widens the vehicle's covariance by what an unmodelled fault of the motion model would have done
/// to it, if that fault has by now moved the image by `angle`.
void distrust_prediction(FilterState& state, double angle, double scene_depth);

/// Notices when the corrections of the pose keep pointing one way. Under a true model they are
/// white, so a fault shows here long before single measurements leave their gates.
class DriftTest {
 public:
  /// `covariance` is that of the correction: the pose's covariance before it, less that after.
  void add(const Vec6& correction, const Mat6& covariance, double seconds);
  /// The Mahalanobis length of the recent corrections' sum.
  double sigmas() const;

 private:
  Vec6 sum_ = Vec6::Zero();
  Mat6 covariance_ = Mat6::Zero();
};

}  // namespace slamscope
