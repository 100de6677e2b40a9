#pragma once

#include "core/estimators/ekf/slam_filter.h"

namespace slamscope {

/// A filter that starts at rest has to guess the scene's depth, and a wrong guess puts lasting
/// errors into the biases while it moves off. So those frames are kept, and are filtered again once
/// they have told the depth.
class TakeOff {
 public:
  explicit TakeOff(const SlamFilter& at_rest)
      : before_(at_rest), guess_(at_rest.map().scene_depth()) {}

  /// Call it after each step of `filter`. True if it has replaced the filter and its `report`.
  bool revise(const Frame& frame, const FilterOptions& options, SlamFilter& filter,
              FrameReport& report);
  bool is_over() const { return over_; }
  std::size_t bytes() const;

 private:
  /// Lets go of what lies long ago, so that a wait of any length costs the same.
  void forget_the_wait(const SlamFilter& filter, bool still);
  bool sees_the_same_scene(const SlamFilter& filter) const;
  void replay(const FilterOptions& options, SlamFilter& filter, FrameReport& report);

  SlamFilter before_;                ///< As it was before `frames_`.
  std::vector<Frame> frames_;        ///< Without images.
  std::optional<SlamFilter> later_;  ///< What `before_` becomes next.
  std::size_t later_frames_ = 0;     ///< How many of `frames_` that has seen.
  double guess_;
  std::optional<Nanoseconds> depth_known_since_;
  std::optional<Nanoseconds> last_replay_;
  bool over_ = false;
};

}  // namespace slamscope
