#pragma once

#include <map>

#include "core/filtering/corrections/update_options.h"
#include "core/filtering/measurements/multi_state_constraint.h"
#include "core/model/frame_report.h"
#include "core/model/window_report.h"

namespace slamscope {

struct WindowOptions {
  int clones = 0;  ///< None in a filter of landmarks alone.
  double interval = 0.1;

  void declare(ParameterBinder& bind);
};

/// What the tracks that ended, or filled the window, did in one frame.
struct WindowCorrection {
  WindowReport shown;
  InnovationTest innovation;
  std::vector<Landmark> points;  ///< Those of the accepted tracks that have a good depth.
  int accepted = 0;
  int refused = 0;
  int without_depth = 0;
};

/// The MSCKF's policy: which poses are cloned, and when a track that is no landmark is used.
class SlidingWindow {
 public:
  /// Clones the pose if that is due, and then corrects the state by each track that is ready.
  /// Call it once a frame, after the landmarks have been managed.
  WindowCorrection step(FilterState& state, const CameraFrame& frame, double scene_depth,
                        const WindowOptions& options, const UpdateOptions& update);

  std::size_t bytes() const;

 private:
  using Observations = std::vector<CloneObservation>;

  /// Adds this frame to the tracks, and takes out those that are ready.
  std::map<FeatureId, Observations> collect(const FilterState& state, const CameraFrame& frame,
                                            int window);

  std::map<FeatureId, Observations> tracks_;  ///< What has not been used yet.
  int clones_made_ = 0;
};

}  // namespace slamscope
