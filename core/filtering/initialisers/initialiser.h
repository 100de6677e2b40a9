#pragma once

#include <deque>

#include "core/filtering/initialisers/initial_state.h"
#include "core/filtering/map_policy/candidates.h"
#include "core/filtering/measurements/zero_velocity.h"
#include "core/filtering/state/filter_state.h"
#include "core/model/event.h"
#include "core/model/frame.h"

namespace slamscope {

struct InitialiserOptions {
  double min_seconds = 1.0;
  double max_seconds = 2.0;
  double scale_sigma = 0.1;

  void declare(ParameterBinder& bind);
};

/// What the initialiser takes from the filter's own parameters.
struct InitialiserModel {
  MountedCamera camera;
  ImuNoiseOptions imu;
  double pixel_sigma = 1;
  double scene_depth = 1;
  ImuModel calibrated_imu;
};

/// How far the vehicle has come from the first of a start's frames to the last.
struct StartScale {
  double distance = 0;
  double relative_sigma = 0;
};

/// A state some frames back, from which a filter can catch up with the present.
struct Start {
  InitialState state;                 ///< At the first of `frames`.
  std::vector<Frame> frames;          ///< Without images.
  Candidates candidates;              ///< With their depths, as far as these were found.
  std::optional<double> scene_depth;  ///< A near guess, if there was motion to tell it.
  std::optional<StartScale> scale;
  Event event;
};

/// For a filter that has caught up. Frame by frame, it had to settle on a scale before there was
/// parallax to tell it, so it now takes the fit's scale, and is no surer of it.
void adopt_scale(FilterState& state, const Start& start);

/// Finds gravity, velocity and gyroscope bias from the first frames, at rest or in motion.
class Initialiser {
 public:
  /// `reference` gives the position and the heading that the vehicle is to have at this frame.
  std::optional<Start> step(const Frame& frame, const Se3& reference,
                            const InitialiserOptions& options, const InitialiserModel& model);
  /// Why there is no start yet.
  std::string_view obstacle() const { return obstacle_; }
  std::size_t bytes() const;

 private:
  struct Entry {
    Frame frame;
    Se3 reference;
  };

  std::vector<ImuStep> steps_between(std::size_t first, std::size_t last) const;
  std::vector<Frame> frames() const;
  Nanoseconds span() const { return window_.back().frame.time - window_.front().frame.time; }
  Start start_at_rest(const InitialiserModel& model);
  std::optional<Start> start_in_motion(const InitialiserOptions& options,
                                       const InitialiserModel& model);

  std::deque<Entry> window_;
  RestDetector rest_;
  std::optional<Nanoseconds> last_attempt_;
  std::string_view obstacle_;
};

}  // namespace slamscope
