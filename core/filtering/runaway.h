#pragma once

#include <deque>
#include <optional>

#include "core/geometry/matrix.h"
#include "core/model/event.h"
#include "core/model/time.h"

namespace slamscope {

/// Notices an inertial filter with one camera that has lost the vertical. It takes a part of
/// gravity for acceleration, and its map grows to match, so that every measurement still fits.
class RunawayMonitor {
 public:
  /// A failure, the first time that the state has run away.
  std::optional<Event> review(Nanoseconds time, const Vec3& velocity, double scene_depth);

 private:
  struct Moment {
    Nanoseconds time = 0;
    Vec3 velocity;
    double scene_depth = 0;
  };

  std::deque<Moment> past_;  ///< One a second.
  bool reported_ = false;
};

}  // namespace slamscope
