#pragma once

#include "core/geometry/camera.h"
#include "core/geometry/se3.h"
#include "core/simulation/scene.h"
#include "core/simulation/texture.h"

namespace slamscope {

/// Casts the rays of one camera, through its lens model, into a scene.
class Renderer {
 public:
  explicit Renderer(const Camera& camera);

  /// The light on each pixel, in grey levels. `textures` has one for each face of the scene.
  cv::Mat1f render(const Scene& scene, std::span<const Texture> textures,
                   const Se3& world_from_camera) const;

 private:
  class View;

  Camera camera_;
  cv::Mat3f rays_;  ///< Through the corners of the pixels. Not a number where the lens has none.
};

/// What an 8-bit sensor with Gaussian noise of `sigma` grey levels makes of `light`.
cv::Mat expose(const cv::Mat1f& light, double sigma, Random random);

}  // namespace slamscope
