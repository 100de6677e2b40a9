#pragma once

#include <optional>
#include <span>

#include "core/geometry/camera.h"
#include "core/vision/pyramid.h"
#include "core/vision/tracking/patch.h"

namespace slamscope {

/// Where the surroundings of `pixel` go when the camera only turns. Empty if out of the lens's
/// view.
std::optional<PatchWarp> warp_by_rotation(const Camera& camera, const Mat3& new_from_old,
                                          const Vec2f& pixel);

/// Pyramidal KLT, from `top_level` down: finds the surroundings of `pixel` of the image `before`
/// near `guess` in the image `after`. The guess's shape is kept.
PatchFit search_pyramid(const Pyramid& before, const Vec2f& pixel, const Pyramid& after,
                        const PatchWarp& guess, int top_level);

/// How one point moved.
struct FlowSample {
  Vec2f pixel;
  Vec2f flow;
};

/// The median flow of the few samples nearest to `pixel`. Zero if there are none.
Vec2f flow_around(std::span<const FlowSample> samples, const Vec2f& pixel);

}  // namespace slamscope
