#include "core/mapping/map_events.h"

#include <fmt/core.h>

namespace slamscope {

Event map_started(bool again, std::string cause) {
  return {Severity::info, std::string(again ? kNewMapStarted : "Map started"), std::move(cause)};
}

Event loop_closed(const LoopCandidate& loop) {
  return {
      Severity::info, std::string(kLoopClosed),
      fmt::format("Frame {} is where frame {} was. {}", loop.frame, loop.old_frame, loop.reason)};
}

Event failed_solve(const Optimisation& solve) {
  return {Severity::warning, "Solve failed",
          fmt::format("{} found no usable solution, and the map stays as it was.", solve.name)};
}

Event pure_rotation(double angle) {
  return {Severity::warning, "Pure rotation",
          fmt::format(
              "The camera has turned by {:.0f}° on the spot, so what is new in view has no depth.",
              angle / kDegree)};
}

}  // namespace slamscope
