#pragma once

#include "core/model/estimator.h"

namespace slamscope {

/// IMU-monocular SLAM with an extended Kalman filter (Kobzili, Allam and Larbes, 2023).
EstimatorInfo ekf_info();

}  // namespace slamscope
