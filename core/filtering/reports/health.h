#pragma once

#include "core/model/frame_report.h"

namespace slamscope {

/// Judges from a filter's reports whether it is still tracking.
class HealthMonitor {
 public:
  /// Marks the report as lost while that is so, and adds an event at each change.
  void review(FrameReport& report, bool inertial);
  bool lost() const { return lost_; }

 private:
  std::optional<Nanoseconds> last_time_;
  double seconds_blind_ = 0;
  double seconds_well_ = 0;
  double rejected_share_ = 0;  ///< Smoothed.
  bool lost_ = false;
};

}  // namespace slamscope
