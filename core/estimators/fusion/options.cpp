#include "core/estimators/fusion/options.h"

#include "core/filtering/corrections/switching_parameters.h"

namespace slamscope {
namespace {

void declare_model(FusionOptions& options, ParameterBinder& bind) {
  bind(options.gain, {.key = "fusion.gain",
                      .label = "Gain",
                      .choices = {"svsf", "kalman"},
                      .help = "The switching gain of the paper, or Kalman's for comparison.",
                      .featured = true});
  bind(options.states,
       {.key = "fusion.states",
        .label = "States",
        .choices = {"full", "ten"},
        .help = "The paper's ten are position, velocity and attitude; the full state adds the "
                "biases, and the scale and tilt of the source's world.",
        .live = false});
  bind(options.start,
       {.key = "fusion.start",
        .label = "First scale",
        .choices = {"alignment", "ratio"},
        .help = "From a least-squares alignment with the IMU, or from the ratio of the two "
                "displacements in the first second of motion, which must begin at rest.",
        .live = false});
  bind(options.start_sigma,
       {.key = "fusion.start_sigma",
        .label = "Scale accepted at",
        .unit = "%",
        .min = 0.5,
        .max = 30,
        .logarithmic = true,
        .help = "An alignment is accepted once its scale has a standard deviation under this."});
  bind(options.scale_drift,
       {.key = "fusion.scale_drift",
        .label = "Drift of the scale",
        .unit = "%/√m",
        .min = 0,
        .max = 10,
        .help = "The random walk of the source's scale along the way; up to 20 times this is "
                "assumed while the scale keeps moving one way."});
  bind(options.tilt_drift,
       {.key = "fusion.tilt_drift",
        .label = "Drift of the tilt",
        .unit = "°/√m",
        .min = 0,
        .max = 2,
        .help = "The random walk of the tilt of the source's world along the way."});
  bind(options.least_position_sigma, {.key = "fusion.position_sigma",
                                      .label = "Least position noise",
                                      .unit = "m",
                                      .min = 1e-4,
                                      .max = 10,
                                      .logarithmic = true,
                                      .help = "The noise of a position is measured from the poses' "
                                              "jitter, but is taken to be at least this."});
  bind(options.least_attitude_sigma, {.key = "fusion.attitude_sigma",
                                      .label = "Least attitude noise",
                                      .unit = "rad",
                                      .min = 1e-5,
                                      .max = 1,
                                      .logarithmic = true,
                                      .help = "The noise of an attitude is measured from the "
                                              "poses' jitter, but is taken to be at least this."});
  bind(options.adapts, {.key = "fusion.adapt",
                        .label = "Adapt the noise",
                        .help = "Raises the IMU's noise while the poses stray from the prediction, "
                                "and the scale's drift while the scale keeps moving one way."});
}

void declare_switching(FusionOptions& options, ParameterBinder& bind) {
  bind(options.position_psi, {.key = std::string(kPositionPsiKey),
                              .label = "Position layer",
                              .symbol = "ψp",
                              .unit = "m",
                              .min = 1e-4,
                              .max = 10,
                              .logarithmic = true,
                              .help = "Inside this half-width the gain grows smoothly with the "
                                      "error of position; outside, it switches.",
                              .featured = true});
  bind(options.attitude_psi,
       {.key = std::string(kAttitudePsiKey),
        .label = "Attitude layer",
        .symbol = "ψq",
        .unit = "rad",
        .min = 1e-5,
        .max = 1,
        .logarithmic = true,
        .help = "The half-width of the boundary layer for the error of attitude.",
        .featured = true});
  declare_switching_law(bind, options.gamma, options.function);
  declare_inverse(bind, options.inverse);
}

}  // namespace

void FusionOptions::declare(ParameterBinder& bind) {
  declare_model(*this, bind);
  declare_switching(*this, bind);
  bind(gate_sigma, {.key = "gate.sigma",
                    .label = "Gate",
                    .symbol = "nσ",
                    .unit = "σ",
                    .min = 0.5,
                    .max = 100,
                    .logarithmic = true,
                    .help = "A pose that leaps farther than this from its prediction, in "
                            "Mahalanobis distance, is an outlier or a jump of the source."});
  bind(gate_enabled, {.key = "gate.enabled",
                      .label = "Reject outliers",
                      .help = "Without the gate, every pose corrects the state, and only a new map "
                              "that the source announces is noticed."});
  imu.declare(bind);
}

}  // namespace slamscope
