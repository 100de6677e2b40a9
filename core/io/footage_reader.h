#pragma once

#include "core/io/open_recording.h"

// One camera's bare images, with a calibration and perhaps an IMU's table from elsewhere.

namespace slamscope {

bool is_video(const std::filesystem::path& path);
Dataset open_video(const std::filesystem::path& path, const OpenOptions& options);

bool is_image_folder(const std::filesystem::path& path);
Dataset open_image_folder(const std::filesystem::path& path, const OpenOptions& options);

}  // namespace slamscope
