#pragma once

#include <string>
#include <vector>

#include "core/playback/run_snapshot.h"

namespace slamscope {

/// One row a frame: state, pose and its sigmas, NIS, verdict counts, the estimator's series, and
/// events. It is the same for equal runs.
std::string frames_csv(const RunSnapshot& run);

/// One row a frame, with the milliseconds of each stage. It differs from run to run.
std::string timing_csv(const RunSnapshot& run);

/// The mean time a frame of each stage, in the order in which the stages first appear.
std::vector<StageTime> mean_stage_times(const RunSnapshot& run);

}  // namespace slamscope
