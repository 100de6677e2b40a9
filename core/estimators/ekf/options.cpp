#include "core/estimators/ekf/options.h"

#include "core/filtering/switching_parameters.h"

namespace slamscope {

void SwitchingOptions::declare(ParameterBinder& bind) {
  if (gain == Gain::kalman) return;
  const bool adaptive = gain == Gain::adaptive;
  bind(law.psi, {.key = std::string(kPsiKey),
                 .label = adaptive ? "Limit of the layer" : "Boundary layer",
                 .symbol = "ψ",
                 .unit = "px",
                 .min = 0.01,
                 .max = 1000,
                 .logarithmic = true,
                 .help = adaptive ? "A time-varying layer wider than this is a sign of model "
                                    "error, and the gain switches."
                                  : "Inside this half-width the gain grows smoothly with the "
                                    "error; outside, it switches.",
                 .featured = true});
  declare_switching_law(bind, law.gamma, law.function);
  if (adaptive) {
    bind(limit_layer, {.key = "svsf.limit_layer",
                       .label = "Limit the layer",
                       .help = "Without the limit, the gain is always the Kalman gain and the "
                               "prediction is never distrusted."});
  } else {
    declare_inverse(bind, inverse);
  }
}

void RecoveryOptions::declare(ParameterBinder& bind) {
  bind(enabled, {.key = "recovery.enabled",
                 .label = "Distrust the prediction",
                 .help = "Widens the vehicle's covariance when the measurements point to an error "
                         "of the motion model."});
  bind(share,
       {.key = "recovery.share",
        .label = "Rejections at once",
        .min = 0.05,
        .max = 1,
        .help =
            "More than this share of rejected measurements in one frame is read as model error."});
  bind(drift_sigma, {.key = "recovery.drift_sigma",
                     .label = "Drift of the corrections",
                     .unit = "σ",
                     .min = 2,
                     .max = 100,
                     .logarithmic = true,
                     .help = "Recent corrections of the pose that add up to more than this are "
                             "read as model error."});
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
  bind(partial_update, {.key = "map.partial_update",
                        .label = "Partial update",
                        .help = "Landmarks out of view go dormant with only their own covariance, "
                                "so the cost does not grow with the map."});
  bind(max_dormant,
       {.key = "map.max_dormant",
        .label = "Dormant landmarks",
        .min = 1,
        .max = 100000,
        .logarithmic = true,
        .help = "Beyond this many, those that have slept longest are no longer looked for."});
  trial.declare(bind);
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
  bind(slide,
       {.key = "map.slide",
        .label = "Track slide",
        .unit = "1/s",
        .min = 0,
        .max = 200,
        .help = "How fast a landmark gives way to a track that keeps missing it; 0 is off."});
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
  switching.declare(bind);
  update.declare(bind);
  bind(max_hamming_distance,
       {.key = "match.max_distance",
        .label = "Descriptor distance",
        .unit = "bits",
        .min = 0,
        .max = 256,
        .help = "Under descriptor association, the largest Hamming distance of a match."});
  bind(hold_still, {.key = "filter.hold_still",
                    .label = "Hold still at rest",
                    .help = "Measures a velocity of zero while the image does not move."});
  bind(adapt_noise, {.key = "filter.adapt_noise",
                     .label = "Trust clean tracks",
                     .help = "Narrows the pixel noise and the drift, down to a quarter, while KLT "
                             "tracks prove better than stated."});
  recovery.declare(bind);
  map.declare(bind);
  motion.declare(bind);
  imu.declare(bind);
  calibration.declare(bind);
  start_up.declare(bind);
  bind(revise_departure,
       {.key = "init.revise_departure",
        .label = "Revise the departure",
        .help = "After a start at rest, filters the first motion again once it has told the "
                "scene's depth.",
        .live = false});
  bind(restart,
       {.key = "init.restart",
        .label = "Start again when lost",
        .help = "Runs the start-up again after tracking is lost, and goes on from the last pose."});
  declare_from_truth(bind, from_truth);
  matching.declare(bind);
}

}  // namespace slamscope
