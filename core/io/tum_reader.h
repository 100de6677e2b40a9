#pragma once

#include "core/io/open_recording.h"

namespace slamscope {

/// True for a folder with rgb.txt or rgb/ in it.
bool is_tum(const std::filesystem::path& path);

/// Reads the colour camera and the truth of the TUM RGB-D layout (Sturm et al., 2012). The body is
/// the camera. Depth images and the accelerometer are not used.
Dataset open_tum(const std::filesystem::path& path, const OpenOptions& options);

}  // namespace slamscope
