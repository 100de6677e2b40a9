#include "core/estimators/stereo_ekf/options.h"

namespace slamscope {

void StereoOptions::declare(ParameterBinder& bind) {
  bind(eyes, {.key = "stereo.search",
              .label = "Search in",
              .choices = {"both", "left", "right", "none"},
              .help = "The images in which landmarks are searched for; with none, the pose is "
                      "prediction alone.",
              .featured = true});
  update.declare(bind);
  bind(update_interval,
       {.key = "stereo.update_interval",
        .label = "Update every",
        .unit = "frames",
        .min = 1,
        .max = 20,
        .help = "Landmarks are searched for and added only in every so many frames."});
  bind(max_depth,
       {.key = "stereo.max_depth",
        .label = "Farthest landmark",
        .unit = "baselines",
        .min = 5,
        .max = 1000,
        .logarithmic = true,
        .help =
            "Points farther than this have too little disparity to become Euclidean landmarks."});
  bind(patch_size, {.key = "stereo.patch_size",
                    .label = "Template",
                    .unit = "px",
                    .min = 5,
                    .max = 25,
                    .help = "The side of the square that is correlated inside the ellipse; an even "
                            "one is taken one larger."});
  bind(min_correlation, {.key = "stereo.min_correlation",
                         .label = "Least correlation",
                         .min = 0.3,
                         .max = 0.999,
                         .help = "A template that correlates less than this is not found."});
  bind(shared_noise, {.key = "stereo.shared_noise",
                      .label = "Noise the eyes share",
                      .min = 0,
                      .max = 0.99,
                      .help = "The correlation of a landmark's errors in the two images, which one "
                              "template has made."});
  bind(align,
       {.key = "stereo.align",
        .label = "Align the right image",
        .help =
            "Estimates how far the right image is shifted and distorted against its calibration, "
            "which would falsify the scale."});
  bind(landmarks, {.key = "map.features_per_frame",
                   .label = "Landmarks in view",
                   .symbol = "n",
                   .min = 5,
                   .max = 300,
                   .logarithmic = true,
                   .help = "The map is topped up when fewer landmarks than this are in view.",
                   .featured = true});
  births.declare(bind);
  trial.declare(bind);
  bind(odometry_noise_scale,
       {.key = "odometry.noise_scale",
        .label = "Uncertainty of the odometry",
        .unit = "×",
        .min = 0.1,
        .max = 100,
        .logarithmic = true,
        .help =
            "Multiplies the standard deviations that the visual odometry gives for its motion."});
  bind(hypotheses, {.key = "odometry.hypotheses",
                    .label = "RANSAC hypotheses",
                    .min = 1,
                    .max = 1000,
                    .logarithmic = true,
                    .help = "How many motions are tried, each from three tracks."});
  bind(acceleration, {.key = "odometry.acceleration",
                      .label = "Acceleration",
                      .symbol = "σa",
                      .unit = "m/s²",
                      .min = 0.1,
                      .max = 100,
                      .logarithmic = true,
                      .help = "What is expected of the vehicle; it tells the scene from moving "
                              "objects, and covers frames without odometry."});
  bind(angular_acceleration, {.key = "odometry.angular_acceleration",
                              .label = "Angular acceleration",
                              .symbol = "σα",
                              .unit = "rad/s²",
                              .min = 0.1,
                              .max = 100,
                              .logarithmic = true,
                              .help = "The same for turning."});
}

}  // namespace slamscope
