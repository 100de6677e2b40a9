#pragma once

#include "core/model/features.h"
#include "core/model/rig.h"

namespace slamscope {

/// What map management needs to know of the frame at hand.
struct MapFrame {
  int index = 0;
  const Features& features;
  const MountedCamera& camera;
  double pixel_sigma = 1;  ///< In full-size pixels.
  bool by_descriptor = false;
};

}  // namespace slamscope
