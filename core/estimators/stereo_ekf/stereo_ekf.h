#pragma once

#include "core/model/estimator.h"

namespace slamscope {

/// Stereo EKF SLAM with active search in both images (Raoui and Amraoui, 2024).
EstimatorInfo stereo_ekf_info();

}  // namespace slamscope
