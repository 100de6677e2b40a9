#pragma once

#include "core/model/estimator.h"

// Both share state, front end and map management with `ekf`, and differ in the correction law.

namespace slamscope {

/// The smooth variable structure filter with a fixed boundary layer (Kobzili, Allam and Larbes,
/// 2023).
EstimatorInfo svsf_info();

/// Its covariance form with a time-varying layer (Gadsden and Habibi).
EstimatorInfo asvsf_info();

}  // namespace slamscope
