#pragma once

#include "core/io/tables/result_table.h"
#include "widgets/workspace/shown_run.h"

namespace slamscope {

/// The figures of the Runs tab, unrounded. A column that is empty for all runs is left out.
ResultTable table_of(const std::vector<ShownRun>& runs);

/// For a format without times: each frame gets the pose that is nearest. `poses` is not empty.
Trajectory pose_for_each(const std::vector<Nanoseconds>& frame_times, const Trajectory& poses);

}  // namespace slamscope
