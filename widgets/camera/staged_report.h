#pragma once

#include "core/model/frame_report.h"
#include "core/model/frame_stage.h"

namespace slamscope {

/// A report that has stages, with only what is known of its features once `stage` is done. Until
/// the gate, every feature that is not known to be missing counts as accepted.
FrameReport staged_report(FrameReport report, FrameStage stage);

}  // namespace slamscope
