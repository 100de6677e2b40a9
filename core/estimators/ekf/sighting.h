#pragma once

#include "core/filtering/sighting.h"
#include "core/filtering/slam_state.h"

namespace slamscope {

/// One sighting for each landmark, in their order, with the prediction for those in view.
std::vector<Sighting> predict_sightings(const SlamState& state, const MountedCamera& camera,
                                        double pixel_sigma);

/// z − h(x) for each measurement, after the correction (Kobzili and others, eq. 31).
void find_posterior_errors(std::vector<Sighting>& sightings, const SlamState& state,
                           const MountedCamera& camera);

}  // namespace slamscope
