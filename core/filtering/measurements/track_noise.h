#pragma once

#include "core/filtering/measurements/camera_frame.h"
#include "core/filtering/measurements/observation.h"
#include "core/filtering/state/filter_state.h"

// A KLT track's error is white noise on top of a random walk, which is process noise of its
// landmark's angles. Some of each is common to all tracks, and does not average out.

namespace slamscope {

/// The tracks' noise, learnt from the innovations: the typical track's, and each landmark's own
/// roughness.
class TrackNoise {
 public:
  /// The typical track's white noise, in pixels of the working image.
  double sigma() const { return sigma_; }
  /// Call it after a correction. `assumed` is the multiple of sigma() that the filter went by.
  void learn(FilterState& state, const std::vector<LandmarkObservation>& observations,
             const CameraFrame& frame, double assumed, double seconds);

 private:
  double sigma_ = 0.5;
};

/// Adds the random walk over `seconds`: each track's own, and that of the whole map.
void let_tracks_drift(FilterState& state, const CameraFrame& frame, double scene_depth,
                      double seconds);

/// Gives each landmark's angles process noise by the posterior error that it keeps. A track that
/// slides along an edge then takes its landmark with it, and leaves the pose alone.
void let_tracks_slide(FilterState& state, const std::vector<LandmarkObservation>& observations,
                      const CameraFrame& frame, double share_of_error);

}  // namespace slamscope
