#pragma once

#include "core/estimators/ekf/map_frame.h"
#include "core/estimators/ekf/options.h"
#include "core/filtering/sighting.h"

namespace slamscope {

/// How good the KLT tracks are, judged by what the corrections leave unexplained.
class TrackNoise {
 public:
  /// The share of `filter.pixel_sigma` and `map.drift` that these tracks deserve.
  double share() const { return share_; }
  /// Call it after a correction in motion. At rest every track looks perfect.
  void learn(const std::vector<Sighting>& sightings, const MapFrame& frame, double seconds);

 private:
  double share_ = 1;
};

/// Gives each landmark's angles process noise by the posterior error that it keeps. A track that
/// slides along an edge then takes its landmark with it, and leaves the pose alone.
void let_tracks_slide(SlamState& state, const std::vector<Sighting>& sightings,
                      const MapFrame& frame, double share_of_error);

}  // namespace slamscope
