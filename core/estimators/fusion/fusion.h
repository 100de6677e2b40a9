#pragma once

#include "core/model/estimator.h"

namespace slamscope {

/// The choice of where `fusion` takes its poses from, and the value for those of `--poses`.
inline constexpr std::string_view kPoseSourceKey = "fusion.source";
inline constexpr std::string_view kGivenPoses = "poses";

/// Nemra and others' SVSF on an IMU and the poses of a visual system that is a black box.
EstimatorInfo fusion_info();

}  // namespace slamscope
