#pragma once

#include "core/model/estimator.h"

namespace slamscope {

/// A local filter with keyframe mapping and loop closing beside it (Munguía, Trujillo, Guerra and
/// Grau, 2022).
EstimatorInfo hybrid_info();

}  // namespace slamscope
