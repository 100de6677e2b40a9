#pragma once

#include <string_view>

#include "core/mapping/map/global_map.h"
#include "core/model/event.h"
#include "core/model/mapping_report.h"

namespace slamscope {

/// Map points share a report's map with a filter's landmarks, whose ids count up from zero.
constexpr FeatureId map_point_id(int point) { return (1 << 30) + point; }

Landmark landmark_of(const GlobalMap& map, int point);

/// Leaves out of a record the points that reports do not show, and gives the rest their ids there.
void keep_shown_points(const GlobalMap& map, Optimisation& record);

/// Brings `shown`, which is `earlier` as reports show it, up to `map`. Returns the memory that this
/// has added.
std::size_t show_changes(const GlobalMap& map, const GlobalMap& earlier, Closure::Side& shown);

// What happens to every map of keyframes, whether of points or of depths.

/// `again` is for a piece of map after the first.
Event map_started(bool again, std::string cause);
Event loop_closed(const LoopCandidate& loop);
Event failed_solve(const Optimisation& solve);

/// A smaller turn without travel is no event.
inline constexpr double kLeastPureRotation = 8 * kDegree;
Event pure_rotation(double angle);

}  // namespace slamscope
