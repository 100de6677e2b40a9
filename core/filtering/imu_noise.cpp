#include "core/filtering/imu_noise.h"

#include <algorithm>
#include <cmath>

namespace slamscope {

void ImuNoiseOptions::declare(ParameterBinder& bind) {
  bind(noise_scale,
       {.key = "imu.noise_scale",
        .label = "White noise",
        .unit = "×",
        .min = 0.1,
        .max = 100,
        .logarithmic = true,
        .help = "Multiplies the calibrated white noise of gyroscope and accelerometer."});
  bind(walk_scale, {.key = "imu.walk_scale",
                    .label = "Bias walk",
                    .unit = "×",
                    .min = 0.1,
                    .max = 1000,
                    .logarithmic = true,
                    .help = "Multiplies the calibrated random walk of both biases."});
  bind(vibration_share,
       {.key = "imu.vibration_share",
        .label = "Vibration counted",
        .min = 0,
        .max = 1,
        .help = "The share of the gyroscope's scatter, beyond the calibrated noise, "
                "that is counted as noise; of the accelerometer's, three times that."});
  bind(gyro_bias_sigma, {.key = "imu.gyro_bias_sigma",
                         .label = "Gyroscope bias",
                         .symbol = "σbg",
                         .unit = "rad/s",
                         .min = 1e-5,
                         .max = 1,
                         .logarithmic = true,
                         .help = "How large the gyroscope's bias may be at the start.",
                         .live = false});
  bind(accel_bias_sigma, {.key = "imu.accel_bias_sigma",
                          .label = "Accelerometer bias",
                          .symbol = "σba",
                          .unit = "m/s²",
                          .min = 1e-4,
                          .max = 2,
                          .logarithmic = true,
                          .help = "How large the accelerometer's bias may be at the start.",
                          .live = false});
}

void ImuNoise::observe(std::span<const ImuSample> samples) {
  constexpr double kMemorySeconds = 0.5;
  const double period = 1 / calibrated_.rate_hz;
  for (std::size_t i = 2; i < samples.size(); ++i) {
    // A second difference removes the motion, and has 6 times the variance on each of 3 axes.
    const auto scatter = [&](Vec3 ImuSample::* sensor) {
      return (samples[i].*sensor - 2 * samples[i - 1].*sensor + samples[i - 2].*sensor)
                 .squaredNorm() /
             18;
    };
    seconds_observed_ = std::min(seconds_observed_ + period, std::max(kMemorySeconds, period));
    const double weight = period / seconds_observed_;
    gyro_scatter_ += weight * (scatter(&ImuSample::gyro) - gyro_scatter_);
    accel_scatter_ += weight * (scatter(&ImuSample::accel) - accel_scatter_);
  }
}

ImuModel ImuNoise::model(const ImuNoiseOptions& options) const {
  // Aliased vibration averages out less well in an accelerometer than in a gyroscope.
  constexpr double kAccelOverGyro = 3;
  const auto density = [&](double calibrated, double scatter, double share) {
    const double excess = std::max(0.0, scatter / calibrated_.rate_hz - square(calibrated));
    return std::hypot(options.noise_scale * calibrated, share * std::sqrt(excess));
  };
  return {.rate_hz = calibrated_.rate_hz,
          .gyro_noise = density(calibrated_.gyro_noise, gyro_scatter_, options.vibration_share),
          .gyro_bias_walk = options.walk_scale * calibrated_.gyro_bias_walk,
          .accel_noise = density(calibrated_.accel_noise, accel_scatter_,
                                 std::min(1.0, kAccelOverGyro * options.vibration_share)),
          .accel_bias_walk = options.walk_scale * calibrated_.accel_bias_walk};
}

}  // namespace slamscope
