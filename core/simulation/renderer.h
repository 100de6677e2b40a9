#pragma once

#include <span>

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
  /// x, y and z of the rays through the corners of the pixels. NaN where the lens has none.
  std::array<cv::Mat1f, 3> rays_;
};

/// What an 8-bit sensor with Gaussian noise of `sigma` grey levels makes of `light`.
cv::Mat expose(const cv::Mat1f& light, double sigma, Random random);

}  // namespace slamscope
