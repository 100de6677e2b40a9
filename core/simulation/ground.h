#pragma once

#include <span>

#include "core/simulation/world.h"

namespace slamscope {

struct GroundPlan {
  double relief = 0.5;  ///< The ground stays within this of z = 0, in m.
  /// Copies of one patch, alike in pattern and relief, that are spread along the path.
  int copies = 0;
};

/// Open country under `path`, as far as a camera that looks down from `height` sees. Its features
/// are sized for that height. What lies at a place does not depend on how far the path goes.
World build_ground(std::span<const Vec3> path, double height, const GroundPlan& plan,
                   Random random);

}  // namespace slamscope
