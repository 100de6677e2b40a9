#pragma once

#include "core/mapping/global_map.h"

namespace slamscope {

/// Anchors share a report's map with a filter's landmarks, whose ids count up from zero.
constexpr FeatureId anchor_id(int point) { return (1 << 30) + point; }

Landmark landmark_of(const GlobalMap& map, int point);

/// Leaves out of a record the points that reports do not show, and gives the rest their ids there.
void keep_shown_points(const GlobalMap& map, Optimisation& record);

/// Brings `shown`, which is `earlier` as reports show it, up to `map`. Returns the memory that this
/// has added.
std::size_t show_changes(const GlobalMap& map, const GlobalMap& earlier, Closure::Side& shown);

}  // namespace slamscope
