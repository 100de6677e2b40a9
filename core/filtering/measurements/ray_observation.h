#pragma once

#include "core/filtering/measurements/camera_frame.h"
#include "core/filtering/measurements/observation.h"
#include "core/filtering/state/filter_state.h"

// The measurement of an inverse-depth landmark by any camera of the rig.

namespace slamscope {

/// For each camera in turn, one observation of each landmark, with the prediction if it is in view.
std::vector<LandmarkObservation> predict_observations(const FilterState& state,
                                                      const CameraFrame& frame);

/// z − h(x) for each measurement, after the correction (Kobzili and others, eq. 31).
void find_posterior_errors(std::vector<LandmarkObservation>& observations, const FilterState& state,
                           std::span<const MountedCamera> cameras);

}  // namespace slamscope
