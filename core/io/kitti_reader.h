#pragma once

#include "core/io/open_recording.h"

namespace slamscope {

/// True for an odometry sequence or a raw drive, and for KITTI's folders above them.
bool is_kitti(const std::filesystem::path& path);

/// Reads an odometry sequence (Geiger et al., 2012) or a synced and rectified raw drive (2013).
/// The body is the left grey camera, whose poses KITTI's truth gives, whichever pair is read.
Dataset open_kitti(const std::filesystem::path& path, const OpenOptions& options);

}  // namespace slamscope
