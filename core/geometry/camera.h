#pragma once

#include <array>
#include <optional>

#include "core/geometry/matrix.h"

namespace slamscope {

enum class Lens {
  radial_tangential,  ///< k1, k2, p1, p2, k3, as in OpenCV. All zero is a plain pinhole.
  equidistant,        ///< k1 to k4 of the Kannala-Brandt fisheye model.
};

/// Camera intrinsics. The camera looks along z, with x to the right and y down.
/// Pixel (0, 0) is the centre of the top left pixel.
struct Camera {
  int width = 0;
  int height = 0;
  Vec2 focal_length = Vec2::Ones();
  Vec2 principal_point = Vec2::Zero();
  Lens lens = Lens::radial_tangential;
  std::array<double, 5> distortion{};

  /// Where a point or direction appears. Empty behind the camera, and so far off the axis that the
  /// distortion polynomial folds back. The pixel may lie outside the image.
  std::optional<Vec2> project(const Vec3& point, Mat<2, 3>* d_point = nullptr) const;

  /// The unit direction that appears at `pixel`. Empty where the lens model has no inverse.
  std::optional<Vec3> unproject(const Vec2& pixel) const;

  bool contains(const Vec2& pixel, double margin = 0) const;

  /// The same camera, for its images resized to the given size.
  Camera resized(int new_width, int new_height) const;
};

}  // namespace slamscope
