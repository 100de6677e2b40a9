#include "core/filtering/map_policy/map_options.h"

namespace slamscope {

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
        .label = "Spread of that guess",
        .symbol = "σρ/ρ₀",
        .min = 0.1,
        .max = 20,
        .logarithmic = true,
        .help =
            "The standard deviation of a new landmark's inverse depth, relative to the scene's."});
  bind(drift, {.key = "map.drift",
               .label = "Track drift",
               .unit = "σz/√s",
               .min = 0,
               .max = 10,
               .help = "How fast a track wanders from its landmark, in units of the pixel noise."});
  bind(shared_noise,
       {.key = "map.shared_noise",
        .label = "Shared errors",
        .unit = "×",
        .min = 0,
        .max = 10,
        .help = "How far all tracks jitter and drift together, relative to one track; "
                "at 0 their errors are independent."});
  bind(second_order, {.key = "map.second_order",
                      .label = "Second-order noise",
                      .help = "Counts the error of linearising a landmark whose depth and baseline "
                              "are both uncertain as noise of its measurement."});
  bind(slide,
       {.key = "map.slide",
        .label = "Track slide",
        .unit = "1/s",
        .min = 0,
        .max = 200,
        .help = "How fast a landmark gives way to a track that keeps missing it; 0 is off."});
}

}  // namespace slamscope
