#pragma once

#include "core/io/open_recording.h"

// For each layout, a function that recognises a path and one that opens it.

namespace slamscope {

/// True for `mav0`, under any name, and for the folder that holds it.
bool is_euroc(const std::filesystem::path& path);

/// Reads the folder layout of the EuRoC MAV data set (Burri et al., 2016). If the IMU is not at the
/// origin of the recording's body frame, the cameras and the truth are moved to the IMU's frame.
Dataset open_euroc(const std::filesystem::path& path, const OpenOptions& options);

/// True for an odometry sequence or a raw drive, and for KITTI's folders above them.
bool is_kitti(const std::filesystem::path& path);

/// Reads an odometry sequence (Geiger et al., 2012) or a synced and rectified raw drive (2013).
/// The body is the left grey camera, whose poses KITTI's truth gives, whichever pair is read.
Dataset open_kitti(const std::filesystem::path& path, const OpenOptions& options);

/// True for a folder with rgb.txt or rgb/ in it.
bool is_tum(const std::filesystem::path& path);

/// Reads the colour camera and the truth of the TUM RGB-D layout (Sturm et al., 2012). The body is
/// the camera. Depth images and the accelerometer are not used.
Dataset open_tum(const std::filesystem::path& path, const OpenOptions& options);

// One camera's bare images, with a calibration and perhaps an IMU's table from elsewhere.

bool is_video(const std::filesystem::path& path);
Dataset open_video(const std::filesystem::path& path, const OpenOptions& options);

bool is_image_folder(const std::filesystem::path& path);
Dataset open_image_folder(const std::filesystem::path& path, const OpenOptions& options);

}  // namespace slamscope
