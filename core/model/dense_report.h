#pragma once

#include <memory>
#include <vector>

#include "core/geometry/sim3.h"
#include "core/model/shared_table.h"

namespace slamscope {

/// A report's part about a semi-dense map. Its keyframes and their constraints are in the
/// MappingReport, under the same ids.
struct DenseReport {
  /// A pixel of the keyframe that has a depth, where this frame sees it.
  struct Sample {
    Vec2f pixel;  ///< In the first camera's full-size image.
    float inverse_depth = 0;
    float sigma = 0;     ///< Of the inverse depth.
    float residual = 0;  ///< This image less the keyframe's, in grey levels.
  };

  struct CloudPoint {
    Vec3f position;   ///< In the keyframe's camera.
    float doubt = 0;  ///< The standard deviation of its depth, over that depth.
    std::uint8_t grey = 0;
  };

  struct Cloud {
    Sim3 world_from_camera;
    std::shared_ptr<const std::vector<CloudPoint>> points;  ///< Never null.
  };

  std::vector<Sample> samples;
  float spacing = 1;  ///< Between neighbouring samples, in pixels.
  SharedTable<Cloud> clouds;
  std::size_t fresh_bytes = 0;  ///< Of the clouds that this frame has added.

  std::size_t bytes() const {
    return sizeof(*this) + samples.capacity() * sizeof(Sample) + clouds.index_bytes() + fresh_bytes;
  }
};

}  // namespace slamscope
