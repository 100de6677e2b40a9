#include "core/filtering/predictors/inertial_predictor.h"

#include <cmath>

namespace slamscope {
namespace {

/// Eqs. 18 to 21, as a blend of the two directions of gravity, so that the IMU may be mounted in
/// any way. As in the paper, the covariance does not hear of it.
void lean_towards_gravity(Vehicle& vehicle, std::span<const ImuStep> steps, double mu) {
  So3& rotation = vehicle.world_from_body.rotation;
  for (const ImuStep& step : steps) {
    if (!std::isfinite(step.spacing)) continue;
    const Vec3 felt_up = (rotation * (step.accel - vehicle.accel_bias)).normalized();
    const double kept = std::pow(mu, step.seconds / step.spacing);
    rotation = So3::between(kept * Vec3::UnitZ() + (1 - kept) * felt_up, Vec3::UnitZ()) * rotation;
  }
}

}  // namespace

void InertialOptions::declare(ParameterBinder& bind) {
  noise.declare(bind);
  bind(low_pass_hz, {.key = "imu.low_pass",
                     .label = "Low-pass cutoff",
                     .unit = "Hz",
                     .min = 0,
                     .max = 200,
                     .help = "The cutoff of a first-order filter on the readings, which also "
                             "delays them; 0 is off."});
  bind(mu, {.key = "imu.mu",
            .label = "Complementary filter",
            .symbol = "μ",
            .min = 0.9,
            .max = 1,
            .help = "The share of roll and pitch that each sample keeps from the gyroscope, the "
                    "rest coming from the accelerometer; 1 is off."});
}

Transition InertialPredictor::predict(Vehicle& vehicle, std::span<const ImuSample> samples,
                                      Nanoseconds begin, Nanoseconds end,
                                      const InertialOptions& options) {
  noise_.observe(samples);
  std::vector<ImuStep> steps = imu_steps(samples, begin, end);
  low_pass(steps, options.low_pass_hz);
  Transition transition = propagate(vehicle, steps, noise_.model(options.noise));
  if (options.mu < 1) lean_towards_gravity(vehicle, steps, options.mu);
  return transition;
}

void InertialPredictor::low_pass(std::span<ImuStep> steps, double cutoff_hz) {
  for (ImuStep& step : steps) {
    if (!std::isfinite(step.spacing)) continue;
    if (smoothed_ && cutoff_hz > 0) {
      const double kept = std::exp(-2 * std::numbers::pi * cutoff_hz * step.seconds);
      step.gyro += kept * (smoothed_->gyro - step.gyro);
      step.accel += kept * (smoothed_->accel - step.accel);
    }
    smoothed_ = step;
  }
}

}  // namespace slamscope
