#pragma once

#include "core/filtering/local_filter.h"

namespace slamscope {

/// The multi-state constraint Kalman filter (Mourikis and Roumeliotis, 2007), with a few landmarks
/// in the state. It is `ekf` with a sliding window of pose clones.
LocalFilterInfo msckf_info();

}  // namespace slamscope
