#pragma once

#include <vector>

#include "core/geometry/se3.h"

namespace slamscope {

/// A report's part about the earlier poses that a filter keeps in its state.
struct WindowReport {
  /// A track that corrected them in this frame, or was refused.
  struct UsedTrack {
    std::vector<Vec2f> pixels;  ///< In the left image of each clone that saw it, oldest first.
    bool accepted = false;
  };

  std::vector<Se3> clones;  ///< World from body, oldest first.
  std::vector<UsedTrack> tracks;

  std::size_t bytes() const {
    std::size_t total = sizeof(*this) + clones.size() * sizeof(Se3);
    for (const UsedTrack& track : tracks)
      total += sizeof(track) + track.pixels.size() * sizeof(Vec2f);
    return total;
  }
};

}  // namespace slamscope
