#pragma once

#include "core/filtering/measurements/ray_observation.h"

namespace slamscope {

/// Each landmark is measured by the track that it was born from.
void associate_tracks(std::vector<LandmarkObservation>& observations, const FilterState& state,
                      const Features& features);

/// Each landmark is searched for by its descriptor, inside its innovation ellipse. The ellipse is
/// somewhat wider than the gate, so that near misses show as such.
void associate_descriptors(std::vector<LandmarkObservation>& observations, const FilterState& state,
                           const CameraFrame& frame, double gate_sigma, int max_distance);

}  // namespace slamscope
