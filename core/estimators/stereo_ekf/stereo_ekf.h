#pragma once

#include "core/filtering/local_filter.h"

namespace slamscope {

/// Stereo EKF SLAM with active search in both images (Raoui and Amraoui, 2024).
LocalFilterInfo stereo_ekf_info();

}  // namespace slamscope
