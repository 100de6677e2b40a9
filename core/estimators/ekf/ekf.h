#pragma once

#include "core/estimators/ekf/options.h"
#include "core/filtering/local_filter.h"

namespace slamscope {

/// IMU-monocular SLAM with an extended Kalman filter (Kobzili, Allam and Larbes, 2023).
LocalFilterInfo ekf_info();

/// The same system with other defaults, such as another correction law. Its one preset is `paper`.
LocalFilterInfo filter_slam_info(std::string name, std::string summary,
                                 const FilterOptions& defaults);

}  // namespace slamscope
