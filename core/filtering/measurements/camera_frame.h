#pragma once

#include <span>

#include "core/model/features.h"
#include "core/model/rig.h"
#include "core/model/time.h"

namespace slamscope {

/// The error of a measured point, in full-size pixels: white noise, on top of a random walk.
struct PixelNoise {
  double sigma = 1;
  double drift = 0;   ///< In px/√s.
  double shared = 0;  ///< How large the errors are that all tracks share, relative to those two.
};

/// The frame at hand, as measurements and the map policy need it.
struct CameraFrame {
  int index = 0;
  Nanoseconds time = 0;
  const Features& features;
  std::span<const MountedCamera> cameras;  ///< Those in use, the left one first.
  PixelNoise noise;
  bool by_descriptor = false;
  bool second_order = true;
  double layer_unit = 1;  ///< The full-size pixels that a ψ of 1 stands for.

  const MountedCamera& left() const { return cameras.front(); }
  double focal_length() const { return left().intrinsics.focal_length.mean(); }
  /// The white noise that all tracks share, as variances of the pose that the image is taken from.
  /// Vibration and a stamp's jitter move the whole image at once.
  Vec6 pose_jitter(double scene_depth) const {
    const double angle = noise.shared * noise.sigma / focal_length();
    Vec6 variances;
    variances << Vec3::Constant(square(3 * angle)), Vec3::Constant(square(angle * scene_depth));
    return variances;
  }
};

}  // namespace slamscope
