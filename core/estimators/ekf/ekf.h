#pragma once

#include "core/estimators/ekf/options.h"
#include "core/model/estimator.h"

namespace slamscope {

/// IMU-monocular SLAM with an extended Kalman filter (Kobzili, Allam and Larbes, 2023).
EstimatorInfo ekf_info();

/// The same system with other defaults, such as another correction law. Its one preset is `paper`.
EstimatorInfo mono_slam_info(std::string name, std::string summary, const MonoOptions& defaults);

}  // namespace slamscope
