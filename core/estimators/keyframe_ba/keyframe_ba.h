#pragma once

#include "core/model/estimator.h"

namespace slamscope {

/// Tracking against a map of keyframes that bundle adjustment keeps: the optimisation side of
/// Munguía and others' comparison (section 4.4).
EstimatorInfo keyframe_ba_info();

}  // namespace slamscope
