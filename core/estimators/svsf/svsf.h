#pragma once

#include "core/filtering/local_filter.h"

// Both share state, front end and map management with `ekf`, and differ in the correction law.

namespace slamscope {

/// The smooth variable structure filter with a fixed boundary layer (Kobzili, Allam and Larbes,
/// 2023).
LocalFilterInfo svsf_info();

/// Its covariance form with a time-varying layer (Gadsden and Habibi).
LocalFilterInfo asvsf_info();

}  // namespace slamscope
