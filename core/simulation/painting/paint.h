#pragma once

#include <functional>

#include <opencv2/core/mat.hpp>

#include "core/model/random.h"
#include "core/simulation/worlds/scene.h"

namespace slamscope {

/// A face's material, lit by the sun or, in a room, by soft light.
cv::Mat paint_face(const Scene& scene, std::size_t face, Random random);

/// A square of country from above: soil, bushes, huts, beds and stones. `pattern` gives the
/// generator of the tile so many to the right and down. The shapes of neighbours reach in by up to
/// a third of the side, so that no grid shows.
cv::Mat paint_ground_tile(const std::function<Random(int right, int down)>& pattern);

}  // namespace slamscope
