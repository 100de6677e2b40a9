#pragma once

#include <array>

#include <opencv2/core/mat.hpp>

#include "core/geometry/camera.h"

namespace slamscope {

/// x, y and z of the rays through the top left corners of `size` pixels, to about 0.002 px. NaN
/// where the lens has none.
std::array<cv::Mat1f, 3> corner_ray_table(const Camera& camera, cv::Size size);

}  // namespace slamscope
