#pragma once

#include "core/model/frame.h"

namespace slamscope {

/// A copy that may outlive the step, which a frame's images do not.
inline Frame without_images(const Frame& frame) {
  return {frame.index, frame.time, frame.imu, frame.features, {}, frame.aiding};
}

/// Of such a copy. Its features are shared.
inline std::size_t bytes_of(const Frame& frame) {
  return sizeof(Frame) + frame.imu.size() * sizeof(ImuSample);
}

}  // namespace slamscope
