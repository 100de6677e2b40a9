#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "core/model/features.h"

namespace slamscope {

/// Finds tracks that are no fixed points of the scene, such as highlights and the crossings of a
/// near edge with a far one. They look the same from frame to frame, but slide slowly off their
/// epipolar lines, so each frame is compared with ones well before it.
class EpipolarCheck {
 public:
  struct Bearing {
    FeatureId id = 0;
    Vec3f ray;  ///< Of unit length, in the camera's frame.
  };
  using Rays = std::vector<Bearing>;  ///< In order of id.

  /// The tracks of a new frame that disagree with the rest by more than their scatter explains, and
  /// by more than `tolerance` radians.
  std::vector<FeatureId> find_strays(const Rays& now, double tolerance) const;

  /// Call once for every frame.
  void remember(Rays observations);

  std::size_t bytes() const;

 private:
  std::deque<std::shared_ptr<const Rays>> past_;  ///< The latest first.
  std::size_t frames_ = 0;
};

}  // namespace slamscope
