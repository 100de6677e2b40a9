#pragma once

#include "core/estimators/ekf/options.h"
#include "core/estimators/ekf/sighting.h"

namespace slamscope {

struct Correction {
  InnovationTest innovation;
  Vec6 of_pose;         ///< What the Kalman gain would have added to the pose.
  Mat6 of_pose_spread;  ///< The covariance of that.
};

/// Corrects the state by the accepted sightings, with the Kalman gain (Kobzili and others, eqs. 25
/// to 27) or with their switching gains (eqs. 29 and 30). Empty if there are none, or if their
/// covariance is not positive definite.
std::optional<Correction> correct(SlamState& state, const std::vector<Sighting>& sightings,
                                  const MonoOptions& options);

/// Measures a velocity of zero, unless the filter knows better. Says whether it did.
bool hold_still(SlamState& state, double velocity_sigma, ErrorForm form);

}  // namespace slamscope
