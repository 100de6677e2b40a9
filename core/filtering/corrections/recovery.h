#pragma once

#include "core/filtering/corrections/correction.h"
#include "core/filtering/corrections/model_error.h"

namespace slamscope {

struct RecoveryOptions {
  bool enabled = false;
  double share = 0.25;
  double drift_sigma = 6;

  void declare(ParameterBinder& bind);
};

/// Tells an error of the motion model from false matches. A gate alone would lock out every
/// measurement after such a fault.
class Recovery {
 public:
  /// Before the correction: if many measurements are rejected at once, or their layers are past
  /// the limit, the size of the error in pixels.
  std::optional<double> sudden_error(const std::vector<LandmarkObservation>& observations,
                                     const CorrectionLaw& law, const RecoveryOptions& options,
                                     FrameReport& report);

  /// After it: whether the corrections keep pointing one way.
  bool creeping_error(const Correction& correction, double seconds, const RecoveryOptions& options,
                      FrameReport& report);

 private:
  /// A run of alarms is one event.
  void announce(std::string cause, FrameReport& report);

  DriftTest drift_;
  int suspect_frames_ = 0;  ///< In a row.
  std::optional<Nanoseconds> last_alarm_;
};

}  // namespace slamscope
