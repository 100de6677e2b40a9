#pragma once

#include "core/estimators/ekf/options.h"
#include "core/estimators/ekf/sighting.h"

namespace slamscope {

/// Corrects the state by the accepted sightings (Kobzili and others, eqs. 25 to 27).
/// Empty if there are none, or if their covariance is not positive definite.
std::optional<InnovationTest> correct(SlamState& state, const std::vector<Sighting>& sightings,
                                      const UpdateOptions& options);

/// Measures a velocity of zero, unless the filter knows better. Says whether it did.
bool hold_still(SlamState& state, double velocity_sigma, ErrorForm form);

}  // namespace slamscope
