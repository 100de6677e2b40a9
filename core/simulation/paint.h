#pragma once

#include <opencv2/core/mat.hpp>

#include "core/simulation/scene.h"

namespace slamscope {

/// A face's material, lit by the sun or, in a room, by soft light.
cv::Mat paint_face(const Scene& scene, std::size_t face, Random random);

}  // namespace slamscope
