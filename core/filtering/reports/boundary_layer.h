#pragma once

#include "core/filtering/corrections/correction.h"
#include "core/filtering/reports/stage_recorder.h"

namespace slamscope {

/// Sums up the layer's work from the features of a finished report, there and in its stages.
/// `layer_unit` is that of the working image, in which ψ is given.
void report_boundary_layer(const CorrectionLaw& law, double layer_unit, FrameReport& report,
                           StageRecorder& stages);

const StageMethod& method_of(const CorrectionLaw& law);

}  // namespace slamscope
