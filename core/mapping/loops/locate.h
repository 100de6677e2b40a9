#pragma once

#include <string>

#include "core/mapping/loops/place_index.h"
#include "core/mapping/optimisation/pose_fit.h"

namespace slamscope {

/// What came of looking for a view's pose among the points of an old keyframe.
struct Location {
  int keyframe = 0;
  std::optional<PoseFit> fit;
  std::string obstacle;  ///< Why there is no fit.
  std::vector<PixelMatch> matches;
};

/// PnP with RANSAC on matched descriptors (Munguía and others, eq. 10), then the reprojection test:
/// from that pose, the points around the keyframe must be found where they project.
Location locate(const GlobalMap& map, const View& view, int keyframe, int min_map_points,
                Random& random);

/// Tries the keyframes that look most like `view`. Empty if it lies at none of them.
std::optional<Location> relocalise(const GlobalMap& map, const PlaceIndex& places, const View& view,
                                   int min_map_points, Random& random);

}  // namespace slamscope
