#pragma once

#include "core/io/kitti_drive.h"

namespace slamscope {

/// The poses of camera 0, rectified, in a world whose z is up: from `given` unless that is empty,
/// else from the drive's oxts, else from its pose file. Empty if there are none.
GroundTruth read_kitti_truth(const KittiDrive& drive, const std::filesystem::path& given,
                             const ByFrame<Nanoseconds>& times, std::vector<Warning>& warnings);

/// Gives the poses of a KITTI file, as read_trajectory() returns them, the times of the recording
/// that the file lies in. Empty if it lies in none, or that has no times to read.
Trajectory with_recorded_times(const Trajectory& rows, const std::filesystem::path& file);

}  // namespace slamscope
