#pragma once

#include <deque>

#include "core/filtering/candidates.h"
#include "core/filtering/initial_state.h"
#include "core/filtering/stillness.h"
#include "core/model/event.h"
#include "core/model/frame.h"

namespace slamscope {

struct StartUpOptions {
  double min_seconds = 1.0;
  double max_seconds = 2.0;
  double scale_sigma = 0.1;

  void declare(ParameterBinder& bind);
};

/// What the start-up takes from the filter's own parameters.
struct StartUpModel {
  MountedCamera camera;
  ImuNoiseOptions imu;
  double pixel_sigma = 1;
  double scene_depth = 1;
};

/// A state some frames back, from which a filter can catch up with the present.
struct Start {
  InitialState state;                 ///< At the first of `frames`.
  std::vector<Frame> frames;          ///< Without images.
  Candidates candidates;              ///< With their depths, as far as these were found.
  std::optional<double> scene_depth;  ///< A near guess, if there was motion to tell it.
  Event event;
};

/// Finds gravity, velocity and gyroscope bias from the first frames, at rest or in motion.
class StartUp {
 public:
  /// `reference` gives the position and the heading that the vehicle is to have at this frame.
  std::optional<Start> step(const Frame& frame, const Se3& reference, const StartUpOptions& options,
                            const StartUpModel& model);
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
  Start start_at_rest(const StartUpModel& model);
  std::optional<Start> start_in_motion(const StartUpOptions& options, const StartUpModel& model);

  std::deque<Entry> window_;
  StillnessDetector stillness_;
  std::optional<Nanoseconds> last_attempt_;
  std::string_view obstacle_;
};

}  // namespace slamscope
