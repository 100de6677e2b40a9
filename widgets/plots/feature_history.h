#pragma once

#include <numeric>

#include "widgets/plots/chart.h"
#include "widgets/plots/nearby_reports.h"

namespace slamscope {

/// What one frame's report says of one feature.
struct FeatureMoment {
  int frame = 0;
  double time = 0;  ///< Seconds since the first frame.
  double gate_sigma = 0;
  FeatureReport feature;
  std::optional<Landmark> landmark;  ///< While it is being estimated.
};

/// In order of frame. Frames in which the feature was out of view are missing.
using FeatureHistory = std::vector<FeatureMoment>;

/// Of the selected feature, in the first camera that reports it. Empty if there is none.
FeatureHistory selected_history(const Workspace& workspace, const Reports& reports);

/// The stretches of time in which the feature was reported.
std::vector<TimeSpan> life_of(const FeatureHistory& history);

/// All of a history, which must not be empty, with some room on both sides.
TimeSpan span_around(const FeatureHistory& history);

/// Measured minus predicted. Not a number if either is missing.
Vec2f prior_error(const FeatureReport& feature);

/// `value` takes a moment, and gives a number or, for a band, a pair of its edges.
template <typename Value>
Curve traced(const FeatureHistory& history, Curve curve, const Value& value) {
  for (const FeatureMoment& moment : history) {
    const bool returned = &moment != history.data() && (&moment - 1)->frame + 1 != moment.frame;
    if constexpr (std::is_arithmetic_v<decltype(value(moment))>) {
      if (returned) curve.add(std::midpoint(curve.time.back(), moment.time), kNoValue);
      curve.add(moment.time, value(moment));
    } else {
      if (returned) curve.add(std::midpoint(curve.time.back(), moment.time), kNoValue, kNoValue);
      const auto [low, high] = value(moment);
      curve.add(moment.time, low, high);
    }
  }
  return curve;
}

}  // namespace slamscope
