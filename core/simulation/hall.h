#pragma once

#include <span>

#include "core/simulation/scene.h"

namespace slamscope {

/// A hall around `path`, with pillars, cabinets and stacks of crates that keep out of its way.
/// The floor is at z = 0.
Scene build_hall(std::span<const Vec3> path, Random random);

}  // namespace slamscope
