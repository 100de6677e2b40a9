#pragma once

#include "core/simulation/canvas.h"
#include "core/simulation/scene.h"

namespace slamscope {

/// Covers the canvas with a pattern of the material that occurs nowhere else, before lighting.
void paint_material(Canvas& canvas, Material material);

}  // namespace slamscope
