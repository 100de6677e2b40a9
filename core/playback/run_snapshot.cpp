#include "core/playback/run_snapshot.h"

#include <algorithm>

namespace slamscope {

const FrameDigest* RunSnapshot::digest(int frame) const {
  if (frame < first_frame || frame >= computed_end()) return nullptr;
  return frames[static_cast<std::size_t>(frame - first_frame)].get();
}

Trajectory RunSnapshot::trajectory() const {
  Trajectory poses;
  poses.reserve(frames.size());
  for (const auto& frame : frames) {
    if (frame->pose) poses.push_back({frame->time, frame->pose->world_from_body});
  }
  return poses;
}

bool RunSnapshot::metric() const {
  return std::ranges::all_of(frames,
                             [](const auto& frame) { return frame->metric || !frame->pose; });
}

}  // namespace slamscope
