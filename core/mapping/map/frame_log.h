#pragma once

#include "core/mapping/map/global_map.h"
#include "core/model/trajectory.h"

namespace slamscope {

/// Each frame's pose relative to the last keyframe, from which the final trajectory is made.
class FrameLog {
 public:
  struct Entry {
    Nanoseconds time = 0;
    int keyframe = 0;  ///< The latest one before this frame, or the one that this frame is.
    Se3 keyframe_from_body;
    /// Kept where only the camera's turn was known, to find the pose once the points have depths.
    std::vector<Track> tracks;
  };

  void add(Entry entry) { entries_.add(std::move(entry)); }

  /// Moves each logged pose of `reported` with the keyframes on both sides of it.
  void revise(const GlobalMap& map, Trajectory& reported) const;

  std::size_t index_bytes() const { return entries_.index_bytes(); }

 private:
  SharedTable<Entry> entries_;
};

}  // namespace slamscope
