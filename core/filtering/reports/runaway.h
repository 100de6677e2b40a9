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
  /// A warning when the state may be running away, and a failure when it is. Each comes once.
  std::optional<Event> review(Nanoseconds time, const Vec3& velocity, double scene_depth);

 private:
  struct Moment {
    Nanoseconds time = 0;
    Vec3 velocity = Vec3::Zero();
    double scene_depth = 0;
    double climb = 0;  ///< Since the first moment.
  };

  std::optional<Event> suspicion(const Moment& now);

  std::deque<Moment> past_;  ///< One a second.
  Moment nearest_;           ///< When the scene was nearest.
  bool suspected_ = false;
  bool reported_ = false;
};

}  // namespace slamscope
