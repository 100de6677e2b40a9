#pragma once

#include "core/model/features.h"
#include "core/model/parameter_binder.h"

namespace slamscope {

/// When a landmark has failed its trial.
struct TrialOptions {
  int predict_threshold = 10;
  int max_misses = 3;

  void declare(ParameterBinder& bind);
};

/// What map management and association remember of a landmark.
struct LandmarkRecord {
  FeatureId id = 0;
  Descriptor descriptor{};
  int times_predicted = 0;
  int times_measured = 0;
  int misses_in_a_row = 0;
  int last_measured_frame = 0;
  bool depth_is_guess = false;  ///< Neither its own parallax nor the scene's depth is known yet.
  bool was_dormant = false;
  Vec2 posterior_error = Vec2::Zero();  ///< z − h(x) after its last correction.

  void count_measurement(int frame);
  /// Why it is not to be trusted, or nothing.
  std::string_view fault(const TrialOptions& options) const;
};

}  // namespace slamscope
