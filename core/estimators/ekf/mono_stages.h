#pragma once

#include "core/estimators/ekf/map_frame.h"
#include "core/estimators/ekf/options.h"
#include "core/filtering/stage_recorder.h"

// What a MonoFilter tells of its stages.

namespace slamscope {

const StageMethod& association_of(const MapFrame& frame);
const StageMethod& correction_of(const SwitchingOptions& options);

/// The equations and numbers of the switching gain, from a report that has its boundary layer.
void record_switching(StageRecorder& stages, const SwitchingOptions& options,
                      const FrameReport& report);

}  // namespace slamscope
