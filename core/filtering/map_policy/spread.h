#pragma once

#include <span>
#include <vector>

#include "core/geometry/camera.h"

namespace slamscope {

/// A point of the image that could become a landmark.
struct Applicant {
  Vec2 pixel;
  double merit = 1;
};

/// The places in `applicants` of up to `count` of them. Each is, in its turn, the one with the
/// largest product of merit and clearance from the border, from `occupied` and from those before.
std::vector<std::size_t> choose_spread(std::span<const Applicant> applicants,
                                       std::span<const Vec2> occupied, int count,
                                       const Camera& camera);

}  // namespace slamscope
