#pragma once

#include "core/geometry/sim3.h"
#include "core/mapping/loops/locate.h"
#include "core/mapping/options.h"

namespace slamscope {

/// The newest keyframe, found at an old place.
struct Loop {
  int old_keyframe = 0;
  Sim3 world_from_body;  ///< Where it belongs. The scale is what its surroundings must be stretched
                         ///< by.
  std::vector<Link> links;
};

struct LoopSearch {
  std::vector<LoopCandidate> candidates;  ///< If one was accepted, it is the last.
  std::optional<Loop> loop;
};

/// Munguía and others, section 3.3, and a test that the map can have drifted that far.
LoopSearch detect_loop(const GlobalMap& map, const PlaceIndex& places, Freedom freedom,
                       const LoopOptions& options, Random& random);

}  // namespace slamscope
