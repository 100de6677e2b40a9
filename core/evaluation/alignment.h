#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "core/evaluation/pairing.h"
#include "core/geometry/sim3.h"

namespace slamscope {

/// What an estimate cannot know of the truth's world, and is forgiven.
enum class Alignment {
  none,
  position_yaw,  ///< With an IMU, which senses gravity.
  se3,
  sim3,  ///< With one camera alone.
};

/// "none", "posyaw", "se3" or "sim3".
std::string_view name_of(Alignment alignment);
std::optional<Alignment> alignment_named(std::string_view name);

/// The `truth_from_estimate` that brings the positions closest, by least squares (Umeyama, 1991).
/// What a straight or motionless path leaves open is settled by the orientations.
Sim3 align(std::span<const PosePair> pairs, Alignment alignment);

}  // namespace slamscope
