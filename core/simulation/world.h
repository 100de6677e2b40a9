#pragma once

#include <functional>
#include <limits>

#include <opencv2/core/mat.hpp>

#include "core/simulation/scene.h"

namespace slamscope {

/// A scene and what it looks like.
struct World {
  Scene scene;
  /// The picture on one of the scene's faces, with the lighting painted in.
  std::function<cv::Mat(const Scene&, std::size_t face, Random)> paint;
  /// Landmarks that are further ahead of the camera are not measured.
  double landmark_reach = std::numeric_limits<double>::infinity();
};

}  // namespace slamscope
