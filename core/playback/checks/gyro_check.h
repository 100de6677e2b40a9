#pragma once

#include "core/io/open_options.h"
#include "core/model/dataset.h"

namespace slamscope::checks {

/// Compares the rotation seen by the first camera with the gyroscope's, in a bounded number of
/// frames. If they clearly disagree, the warning gives the mounting, the offset of the clocks or
/// the unit that fits. `notes` say where the calibration is from. `between_frames` may throw to
/// give up.
std::optional<Warning> check_gyro_against_camera(const Recording& recording, const OpenNotes& notes,
                                                 const std::function<void()>& between_frames);

}  // namespace slamscope::checks
