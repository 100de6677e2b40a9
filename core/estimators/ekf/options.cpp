#include "core/estimators/ekf/options.h"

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
  bind(max_hamming_distance,
       {.key = "match.max_distance",
        .label = "Descriptor distance",
        .unit = "bits",
        .min = 0,
        .max = 256,
        .help = "Under descriptor association, the largest Hamming distance of a match."});
  bind(error_form,
       {.key = "filter.error",
        .label = "Error form",
        .choices = {"invariant", "standard"},
        .help = "The standard error of the textbook grows overconfident in yaw and scale; the "
                "invariant one does not."});
  bind(hold_still, {.key = "filter.hold_still",
                    .label = "Hold still at rest",
                    .help = "Measures a velocity of zero while the image does not move."});
}

void MapOptions::declare(ParameterBinder& bind) {
  bind(features_per_frame, {.key = "map.features_per_frame",
                            .label = "Landmarks in view",
                            .symbol = "n",
                            .min = 5,
                            .max = 300,
                            .logarithmic = true,
                            .help = "New landmarks are added until this many are in view.",
                            .featured = true});
  bind(max_landmarks,
       {.key = "map.max_landmarks",
        .label = "Landmarks in the state",
        .min = 5,
        .max = 2000,
        .logarithmic = true,
        .help = "Beyond this many, the landmarks longest out of view leave the state."});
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
                    .help = "A landmark that is gated out this many times in a row is deleted."});
  bind(initial_depth,
       {.key = "map.initial_depth",
        .label = "First guess of depth",
        .symbol = "1/ρ₀",
        .unit = "m",
        .min = 0.1,
        .max = 1000,
        .logarithmic = true,
        .help =
            "The depth assumed until the scene's own is known; without an IMU it sets the scale.",
        .live = false});
  bind(depth_spread,
       {.key = "map.depth_spread",
        .label = "Doubt of that guess",
        .symbol = "σρ/ρ₀",
        .min = 0.1,
        .max = 20,
        .logarithmic = true,
        .help =
            "The standard deviation of a new landmark's inverse depth, relative to the scene's."});
  bind(drift, {.key = "map.drift",
               .label = "Track drift",
               .unit = "px/√s",
               .min = 0,
               .max = 10,
               .help = "How fast a track wanders from its landmark."});
}

void MotionOptions::declare(ParameterBinder& bind) {
  bind(use_imu, {.key = "imu.enabled",
                 .label = "Use the IMU",
                 .help = "Without it, or where there is none, the motion is constant velocity and "
                         "the result is up to scale.",
                 .live = false});
  bind(linear_noise,
       {.key = "motion.linear_noise",
        .label = "Linear acceleration",
        .symbol = "σa",
        .unit = "depths/s²/√Hz",
        .min = 0.001,
        .max = 10,
        .logarithmic = true,
        .help = "Without an IMU: the unknown acceleration, in units of the scene's depth."});
  bind(angular_noise, {.key = "motion.angular_noise",
                       .label = "Angular acceleration",
                       .symbol = "σα",
                       .unit = "rad/s²/√Hz",
                       .min = 0.01,
                       .max = 30,
                       .logarithmic = true,
                       .help = "Without an IMU: the unknown angular acceleration."});
}

void MonoOptions::declare(ParameterBinder& bind) {
  update.declare(bind);
  map.declare(bind);
  motion.declare(bind);
  imu.declare(bind);
  start_up.declare(bind);
  bind(restart,
       {.key = "init.restart",
        .label = "Start again when lost",
        .help = "Runs the start-up again after tracking is lost, and goes on from the last pose."});
  declare_from_truth(bind, from_truth);
  matching.declare(bind);
}

}  // namespace slamscope
