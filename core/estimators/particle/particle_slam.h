#pragma once

#include "core/model/estimator.h"

namespace slamscope {

/// Homography-augmented particle filter SLAM (Słowak and Kaniewski, 2023).
EstimatorInfo particle_info();

}  // namespace slamscope
