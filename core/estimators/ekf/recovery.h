#pragma once

#include "core/estimators/ekf/correction.h"
#include "core/filtering/model_error.h"

namespace slamscope {

/// Tells an error of the motion model from false matches. A gate alone would lock out every
/// measurement after such a fault.
class Recovery {
 public:
  /// Before the correction: if many measurements are rejected at once, or their layers are past
  /// the limit, the size of the error in pixels.
  std::optional<double> sudden_error(const std::vector<Sighting>& sightings,
                                     const MonoOptions& options, double pixel_size,
                                     FrameReport& report);
  /// After it: if the corrections keep pointing one way, the size of the error in pixels.
  std::optional<double> creeping_error(const Correction& correction, double seconds,
                                       const MonoOptions& options, double pixel_size,
                                       FrameReport& report);

 private:
  /// A run of alarms is one event.
  void announce(std::string cause, FrameReport& report);

  DriftTest drift_;
  std::optional<Nanoseconds> last_alarm_;
};

}  // namespace slamscope
