#pragma once

#include <string_view>

#include "core/model/event.h"
#include "core/model/mapping_report.h"

// What happens to every map of keyframes, whether of points or of depths.
namespace slamscope {

/// The titles that `fusion` listens for: its source's world has jumped, or is another.
inline constexpr std::string_view kLoopClosed = "Loop closed";
inline constexpr std::string_view kNewMapStarted = "New map started";

/// `again` is for a piece of map after the first.
Event map_started(bool again, std::string cause);
Event loop_closed(const LoopCandidate& loop);
Event failed_solve(const Optimisation& solve);

/// A smaller turn without travel is no event.
inline constexpr double kLeastPureRotation = 8 * kDegree;
Event pure_rotation(double angle);

}  // namespace slamscope
