#pragma once

#include "core/simulation/scene.h"
#include "core/simulation/texture.h"

namespace slamscope {

/// A texture for each face of the scene, with the lighting painted in.
std::vector<Texture> paint_scene(const Scene& scene, Random random);

}  // namespace slamscope
