#include "core/estimators/particle/options.h"

#include "core/filtering/initialisers/initial_state.h"

namespace slamscope {

void HomographyOptions::declare(ParameterBinder& bind) {
  bind(proposal, {.key = "particle.homography",
                  .label = "Homography proposal",
                  .help = "Corrects the predicted particles by the direction and the yaw that the "
                          "last two images' homography gives.",
                  .featured = true});
  bind(removes_outliers, {.key = "homography.remove_outliers",
                          .label = "Remove outliers",
                          .help = "Drops the matches between two images that are far from where "
                                  "the mean displacement puts them."});
  bind(outlier_factor,
       {.key = "homography.outlier_factor",
        .label = "Outlier distance",
        .unit = "means",
        .min = 1,
        .max = 20,
        .logarithmic = true,
        .help = "A match is removed when it is this many times as far off as the mean."});
  bind(lower_angle, {.key = "homography.lower_angle",
                     .label = "Correct from",
                     .unit = "°",
                     .min = 0,
                     .max = 180,
                     .help = "A particle whose direction differs less than this is as good as the "
                             "homography, and is left alone."});
  bind(upper_angle, {.key = "homography.upper_angle",
                     .label = "Correct up to",
                     .unit = "°",
                     .min = 0,
                     .max = 180,
                     .help = "To a particle whose direction differs more than this, the "
                             "decomposition is not valid."});
  bind(direction_sigma,
       {.key = "homography.direction_sigma",
        .label = "Uncertainty of the direction",
        .symbol = "R",
        .unit = "rad",
        .min = 0.001,
        .max = 3,
        .logarithmic = true,
        .help = "The standard deviation of the decomposition's direction of motion."});
  bind(velocity_sigma, {.key = "homography.velocity_sigma",
                        .label = "Uncertainty of the velocity",
                        .symbol = "P",
                        .unit = "m/s",
                        .min = 0.001,
                        .max = 10,
                        .logarithmic = true,
                        .help = "That of a particle's velocity, and so of its step; the larger, "
                                "the more it is corrected."});
  bind(yaw_ratio, {.key = "homography.yaw_ratio",
                   .label = "Uncertainty of the yaw",
                   .unit = "×",
                   .min = 0,
                   .max = 10,
                   .help = "The standard deviation of a particle's change of yaw, over that of the "
                           "decomposition's."});
}

void ParticleOptions::declare(ParameterBinder& bind) {
  bind(count, {.key = "particle.count",
               .label = "Particles",
               .symbol = "N",
               .min = 1,
               .max = 10000,
               .logarithmic = true,
               .help = "A change takes effect by resampling.",
               .featured = true});
  homography.declare(bind);
  update.declare(bind);
  declare_sampling(bind);
  declare_map(bind);
  bind(use_barometer, {.key = "particle.barometer",
                       .label = "Use the barometer",
                       .help = "Where there is one, its likelihood is a factor of each weight."});
  bind(use_range, {.key = "particle.range",
                   .label = "Use the range finder",
                   .help = "Where there is one, it gives new landmarks their depth."});
  bind(use_attitude,
       {.key = "particle.attitude",
        .label = "Use the attitude",
        .help = "Where it is measured, each particle's orientation is drawn towards it."});
  relief.declare(bind);
  trial.declare(bind);
  matching.declare(bind);
  initialiser.declare(bind);
  declare_from_truth(bind, from_truth);
}

void ParticleOptions::declare_sampling(ParameterBinder& bind) {
  bind(resample_below, {.key = "particle.resample_below",
                        .label = "Resample below",
                        .symbol = "Neff/N",
                        .min = 0,
                        .max = 1,
                        .help = "The particles are resampled when their effective number falls "
                                "below this share of them.",
                        .featured = true});
  bind(stratified, {.key = "particle.stratified",
                    .label = "Stratify the weights",
                    .help = "Without it, a particle gains by every landmark that fails its gate."});
  bind(stratum_offset, {.key = "particle.stratum_offset",
                        .label = "Offset between strata",
                        .min = 0,
                        .max = 1000,
                        .help = "What each landmark that fails a particle's gate costs it in log "
                                "weight, beyond what a match on the gate's edge would."});
  bind(velocity_noise, {.key = "particle.velocity_noise",
                        .label = "Velocity noise",
                        .unit = "m/s/√s",
                        .min = 0.0001,
                        .max = 10,
                        .logarithmic = true,
                        .help = "How fast the particles' velocities spread. It must cover the "
                                "accelerometer's bias, which is not in the state.",
                        .featured = true});
  bind(position_noise, {.key = "particle.position_noise",
                        .label = "Position noise",
                        .unit = "px/√s",
                        .min = 0,
                        .max = 20,
                        .help = "The same for their positions, by how far it moves the image."});
  bind(angle_noise, {.key = "particle.angle_noise",
                     .label = "Orientation noise",
                     .unit = "rad/√s",
                     .min = 0.00001,
                     .max = 1,
                     .logarithmic = true,
                     .help = "The same for their orientations. A tilt that the weights fail to "
                             "undo lets gravity in."});
}

void ParticleOptions::declare_map(ParameterBinder& bind) {
  bind(landmarks, {.key = "map.features_per_frame",
                   .label = "Landmarks in view",
                   .symbol = "n",
                   .min = 5,
                   .max = 300,
                   .logarithmic = true,
                   .help = "New landmarks are added until this many are in view."});
  bind(initial_depth, {.key = "map.initial_depth",
                       .label = "First guess of depth",
                       .symbol = "1/ρ₀",
                       .unit = "m",
                       .min = 0.1,
                       .max = 1000,
                       .logarithmic = true,
                       .help = "The depth assumed until the scene's own is known.",
                       .live = false});
  bind(depth_spread, {.key = "particle.depth_spread",
                      .label = "Spread of depths",
                      .symbol = "σρ/ρ₀",
                      .min = 0.01,
                      .max = 10,
                      .logarithmic = true,
                      .help = "The standard deviation of a new landmark's inverse depth, relative "
                              "to the scene's once that is known."});
  bind(closes_loops, {.key = "loop.enabled",
                      .label = "Close loops",
                      .help = "Looks for old landmarks by their descriptors."});
  bind(loop_proposal, {.key = "particle.loop_proposal",
                       .label = "Sample at old places",
                       .help = "When old landmarks agree on a position outside the cloud, the "
                               "particles are drawn anew around it."});
}

}  // namespace slamscope
