#include "core/filtering/corrections/update_options.h"

namespace slamscope {

void UpdateOptions::declare(ParameterBinder& bind) {
  bind(gate_sigma, {.key = "gate.sigma",
                    .label = "Gate",
                    .symbol = "nσ",
                    .unit = "σ",
                    .min = 0.5,
                    .max = 100,
                    .logarithmic = true,
                    .help = "A measurement farther than this from its prediction, in Mahalanobis "
                            "distance, is rejected.",
                    .featured = true});
  bind(gate_enabled, {.key = "gate.enabled",
                      .label = "Reject outliers",
                      .help = "Without the gate, every match corrects the state."});
  bind(robust, {.key = "filter.robust",
                .label = "Weigh down outliers",
                .help = "Gives less weight to a measurement that passes the gate, but disagrees "
                        "with the frame's other measurements."});
  bind(pixel_sigma,
       {.key = "filter.pixel_sigma",
        .label = "Pixel noise",
        .symbol = "σz",
        .unit = "px",
        .min = 0.05,
        .max = 20,
        .logarithmic = true,
        .help = "The standard deviation of a measured point, in pixels of the working image.",
        .featured = true});
  bind(error_form,
       {.key = "filter.error",
        .label = "Error form",
        .choices = {"invariant", "standard"},
        .help = "The standard error of the textbook grows overconfident in yaw and scale; the "
                "invariant one does not."});
}

}  // namespace slamscope
