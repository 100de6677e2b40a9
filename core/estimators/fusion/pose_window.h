#pragma once

#include <memory>

#include "core/estimators/fusion/pose_filter.h"

namespace slamscope {

/// A source's pose, with all that is needed to filter again from there.
struct WindowEntry {
  StampedPose pose;
  std::vector<ImuStep> steps;        ///< Since the entry before.
  std::optional<PoseFilter> filter;  ///< At the pose's time, before it was used.
};

using PoseSpan = std::span<const std::shared_ptr<const WindowEntry>>;

/// The latest poses of a source whose world is not known, or not trusted. Copies share the entries.
class PoseWindow {
 public:
  static constexpr double kLongestSeconds = 8;

  PoseSpan entries() const { return entries_; }
  std::span<const ImuStep> steps_since_last() const { return steps_; }
  bool empty() const { return entries_.empty(); }
  std::size_t bytes() const {
    return entries_.size() * sizeof(entries_[0]) + steps_.size() * sizeof(ImuStep);
  }

  /// An empty window ignores them, and one that has had no pose for its whole length is emptied.
  void add(std::span<const ImuStep> steps);
  void add(const StampedPose& pose, std::optional<PoseFilter> filter);
  void keep_last(double seconds);
  void clear() { *this = {}; }

 private:
  std::vector<std::shared_ptr<const WindowEntry>> entries_;
  std::vector<ImuStep> steps_;  ///< Since the last entry.
  double seconds_of_steps_ = 0;
};

double seconds_of(PoseSpan span);
PoseSpan last_seconds(PoseSpan span, double seconds);
Trajectory poses_of(PoseSpan span);

/// Whether the camera stayed in place, though it may have turned. The poses must not move beyond
/// their jitter, and the accelerometer must agree.
bool stays_in_place(PoseSpan span);

}  // namespace slamscope
