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
  /// The variance of its track's errors, relative to that of the typical track.
  double roughness = 1;
  double roughness_evidence = 0;  ///< How many measurements that rests on.
  /// z − h(x) after its last correction, in each camera.
  std::array<Vec2, 2> posterior_errors{Vec2::Zero(), Vec2::Zero()};

  void count_measurement(int frame);
  /// Why it is not to be trusted, or nothing.
  std::string_view fault(const TrialOptions& options) const;
};

}  // namespace slamscope
