#pragma once

#include "core/model/frame_report.h"

namespace slamscope {

/// Adds the stages of tracking one frame to a report that has the fit's features. `fitted` is empty
/// if no pose was found.
void report_tracking_stages(const Se3& before, const Se3& predicted,
                            const std::optional<Se3>& fitted, double seconds, FrameReport& report);

}  // namespace slamscope
