#pragma once

#include <functional>
#include <limits>
#include <span>

#include <opencv2/core/mat.hpp>

#include "core/simulation/motion/flight.h"
#include "core/simulation/worlds/scene.h"

namespace slamscope {

/// A scene and what it looks like.
struct World {
  Scene scene;
  /// The picture on one of the scene's faces, with the lighting painted in.
  std::function<cv::Mat(const Scene&, std::size_t face, Random)> paint;
  /// Landmarks that are further ahead of the camera are not measured.
  double landmark_reach = std::numeric_limits<double>::infinity();
};

/// A hall around `path`, with pillars, cabinets and stacks of crates that keep out of its way.
/// The floor is at z = 0.
Scene build_hall(std::span<const Vec3> path, Random random);

/// Where things are across the road, in metres to the left of the route.
inline constexpr double kLeftRoadEdge = 16;
inline constexpr double kRightRoadEdge = -12;
inline constexpr double kLeftKerb = 7.8;
inline constexpr double kRightKerb = -4.2;
inline constexpr double kLaneWidth = 3.5;

/// The streets round the block that `drive` goes round, at z = 0, with buildings on both sides and
/// parked cars. With `traffic`, cars come the other way and two drive ahead.
World build_street(const Flight& drive, bool traffic, Random random);

struct GroundPlan {
  double relief = 0.5;  ///< The ground stays within this of z = 0, in m.
  /// Copies of one patch, alike in pattern and relief, that are spread along the path.
  int copies = 0;
};

/// Open country under `path`, as far as a camera that looks down from `height` sees. Its features
/// are sized for that height. What lies at a place does not depend on how far the path goes.
World build_ground(std::span<const Vec3> path, double height, const GroundPlan& plan,
                   Random random);

}  // namespace slamscope
