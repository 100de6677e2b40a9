#include "core/filtering/state/landmark_record.h"

namespace slamscope {

void TrialOptions::declare(ParameterBinder& bind) {
  bind(predict_threshold,
       {.key = "map.predict_threshold",
        .label = "Predictions on trial",
        .min = 1,
        .max = 200,
        .logarithmic = true,
        .help =
            "After this many predictions, a landmark measured in under half of them is deleted."});
  bind(max_misses, {.key = "map.max_misses",
                    .label = "Rejections in a row",
                    .min = 1,
                    .max = 200,
                    .logarithmic = true,
                    .help = "A landmark that is rejected this many times in a row is deleted."});
}

void LandmarkRecord::count_measurement(int frame) {
  ++times_measured;
  misses_in_a_row = 0;
  last_measured_frame = frame;
}

std::string_view LandmarkRecord::fault(const TrialOptions& options) const {
  if (times_predicted > options.predict_threshold && 2 * times_measured < times_predicted) {
    return "It was measured in under half of its predictions.";
  }
  return misses_in_a_row >= options.max_misses ? "It was rejected too many times in a row." : "";
}

}  // namespace slamscope
