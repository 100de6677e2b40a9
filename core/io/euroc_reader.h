#pragma once

#include "core/io/open_recording.h"

namespace slamscope {

/// True for `mav0`, under any name, and for the folder that holds it.
bool is_euroc(const std::filesystem::path& path);

/// Reads the folder layout of the EuRoC MAV data set (Burri et al., 2016). If the IMU is not at the
/// origin of the recording's body frame, the cameras and the truth are moved to the IMU's frame.
Dataset open_euroc(const std::filesystem::path& path, const OpenOptions& options);

}  // namespace slamscope
