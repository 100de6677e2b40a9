#pragma once

#include <optional>

#include "core/model/dataset.h"

namespace slamscope {

/// The true state at `time`, interpolated. Where the truth has poses only, the velocity comes from
/// their differences and the biases are zero. Empty where there is no true pose.
std::optional<VehicleState> true_state_at(const GroundTruth& truth, Nanoseconds time);

}  // namespace slamscope
