#pragma once

#include "core/playback/run_spec.h"

// An estimator cannot see whether its input has camera poses, so the run has to tell it.

namespace slamscope {

/// Makes the run use the poses of its input, if its estimator can.
void use_given_poses(RunSpec& run);
bool uses_given_poses(const RunSpec& run);

/// The default run, on the recording's camera poses if it has some.
RunSpec default_run_on(const Recording& recording, const EstimatorInfo& estimator);

}  // namespace slamscope
