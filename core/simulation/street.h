#pragma once

#include "core/simulation/flight.h"
#include "core/simulation/world.h"

namespace slamscope {

/// Where things are across the road, in metres to the left of the route.
inline constexpr double kLeftRoadEdge = 16;
inline constexpr double kRightRoadEdge = -12;
inline constexpr double kLeftKerb = 7.8;
inline constexpr double kRightKerb = -4.2;
inline constexpr double kLaneWidth = 3.5;

/// The streets round the block that `drive` goes round, at z = 0, with buildings on both sides and
/// parked cars. With `traffic`, cars come the other way and two drive ahead.
World build_street(const Flight& drive, bool traffic, Random random);

}  // namespace slamscope
