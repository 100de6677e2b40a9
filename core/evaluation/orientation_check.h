#pragma once

#include <optional>
#include <span>
#include <string>

#include "core/evaluation/pairing.h"

namespace slamscope {

/// A warning if the positions agree but the orientations are off in the way that a wrong quaternion
/// order or another body frame makes them. ATE looks at positions alone, and would hide that.
/// Straight paths are not judged: their roll is not known.
std::optional<std::string> check_orientations(std::span<const PosePair> pairs);

}  // namespace slamscope
