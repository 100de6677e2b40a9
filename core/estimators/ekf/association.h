#pragma once

#include "core/estimators/ekf/options.h"
#include "core/estimators/ekf/sighting.h"

namespace slamscope {

/// Each landmark is measured by the track that it was born from.
void associate_tracks(std::vector<Sighting>& sightings, const SlamState& state,
                      const Features& features);

/// Each landmark is searched for by its descriptor, inside its innovation ellipse. The ellipse is
/// somewhat wider than the gate, so that near misses show as such.
void associate_descriptors(std::vector<Sighting>& sightings, const SlamState& state,
                           const Features& features, const MonoOptions& options);

}  // namespace slamscope
