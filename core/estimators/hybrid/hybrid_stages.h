#pragma once

#include "core/geometry/sim3.h"
#include "core/model/frame_report.h"

namespace slamscope {

/// Restates the stages in a local filter's report, whose only part they are, in the map's world.
/// `map_from_local` is the map-to-odometry transform before the map points among the report's
/// features, and `by_map_points` how far those have then moved the vehicle.
void move_stages_into_map(FrameReport& report, const Sim3& map_from_local, double by_map_points);

}  // namespace slamscope
