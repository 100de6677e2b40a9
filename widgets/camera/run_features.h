#pragma once

#include "widgets/workspace/shown_run.h"

namespace slamscope {

/// False for a run that works on pixels or on whole poses.
inline bool has_features(const ShownRun& run) { return !run.dense && !run.fusion; }

}  // namespace slamscope
