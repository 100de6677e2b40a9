#pragma once

#include <map>

#include "core/mapping/mapping_step.h"
#include "core/mapping/optimisation/pose_fit.h"
#include "core/model/frame_report.h"

namespace slamscope {

/// Finds each frame's pose among the points of the local map.
class MapTracker {
 public:
  /// First by the tracks that have points, then by all that should be in view.
  std::optional<PoseFit> track(const MapState& state, const View& view, const Se3& predicted,
                               Random& random) const;
  /// Remembers which tracks show which points.
  void remember(const View& view, std::span<const Link> links);

  std::size_t bytes() const { return points_by_track_.size() * 48; }

 private:
  std::map<FeatureId, int> points_by_track_;
};

/// The matches of a fit, as a report shows them: predicted from `predicted`, with the ellipses of
/// the points' own uncertainty.
void report_fit(const GlobalMap& map, const View& view, const PoseFit& fit, const Se3& predicted,
                FrameReport& report);

}  // namespace slamscope
