#pragma once

#include "core/model/estimator.h"

namespace slamscope {

/// Dead reckoning: the IMU's mechanisation alone, as the baseline that every filter must beat.
EstimatorInfo imu_info();

}  // namespace slamscope
