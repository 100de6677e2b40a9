#include "core/estimators/gimbal/options.h"

namespace slamscope {

void ConvergenceOptions::declare(ParameterBinder& bind) {
  bind(lambda, {.key = "anchor.lambda",
                .label = "Converged below",
                .symbol = "λ",
                .min = 0.001,
                .max = 1,
                .logarithmic = true,
                .help = "A landmark becomes a map point when its standard deviation is below this "
                        "share of its distance.",
                .featured = true});
  bind(map_points,
       {.key = "anchor.count",
        .label = "Map points in view",
        .min = 0,
        .max = 300,
        .help = "The most map points that the filter measures in one frame; with 0 it uses none."});
}

void GimbalOptions::declare(ParameterBinder& bind) {
  convergence.declare(bind);
  update.declare(bind);
  trial.declare(bind);
  matching.declare(bind);
  bind(landmarks,
       {.key = "gimbal.landmarks",
        .label = "Landmarks in view",
        .symbol = "n",
        .min = 5,
        .max = 300,
        .logarithmic = true,
        .help = "New landmarks are added until this many are in view; map points stand in "
                "for up to half."});
  bind(acceleration, {.key = "gimbal.acceleration",
                      .label = "Acceleration",
                      .symbol = "σa",
                      .unit = "m/s²",
                      .min = 0.01,
                      .max = 100,
                      .logarithmic = true,
                      .help = "The standard deviation of the vehicle's unknown acceleration."});
  bind(attitude_noise_scale,
       {.key = "gimbal.attitude_noise",
        .label = "Uncertainty of the attitude",
        .unit = "×",
        .min = 0,
        .max = 100,
        .help =
            "Multiplies the attitude sensor's standard deviation; with 0 its readings are exact."});
  relief.declare(bind);
  bind(hypotheses, {.key = "gimbal.hypotheses",
                    .label = "RANSAC hypotheses",
                    .min = 0,
                    .max = 1000,
                    .help = "How many poses are tried to find the matches that agree; with 0 only "
                            "the gate rejects."});
}

}  // namespace slamscope
