#pragma once

#include "core/estimators/ekf/map_frame.h"
#include "core/estimators/ekf/options.h"
#include "core/estimators/ekf/sighting.h"

namespace slamscope {

/// Gives each sighting its boundary layer and its switching gain.
void apply_boundary_layer(std::vector<Sighting>& sightings, const SlamState& state,
                          const MapFrame& frame, const SwitchingOptions& options);

/// Sums up the layer's work from the features of a finished report. `pixel_size` is that of
/// the working image, in which ψ is given.
void report_boundary_layer(const SwitchingOptions& options, double pixel_size, FrameReport& report);

}  // namespace slamscope
