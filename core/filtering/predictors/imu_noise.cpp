#include "core/filtering/predictors/imu_noise.h"

#include <algorithm>
#include <array>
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
  bind(count_vibration, {.key = "imu.count_vibration",
                         .label = "Count vibration",
                         .help = "Takes the vibration that reaches the samples' low frequencies "
                                 "as noise, where it exceeds the calibrated noise."});
  bind(learn, {.key = "imu.learn_noise",
               .label = "Learn the IMU's noise",
               .help = "Lowers a calibrated noise that is larger than both the samples and the "
                       "corrections by the images bear out."});
  bind.retire("imu.vibration_share", 0.05, 1, "the share is measured; see imu.count_vibration.");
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
  constexpr double kMemorySeconds = 1;
  // Fourth differences, of neighbours and of every other sample. Motion hardly passes them.
  constexpr std::array kTopOctave{1., -4., 6., -4., 1.};
  constexpr std::array kSecondOctave{1., 2., -3., -8., 2., 12., 2., -8., -3., 2., 1.};
  const double period = 1 / calibrated_.rate_hz;
  for (const ImuSample& sample : samples) {
    if (!recent_.empty() && sample.time <= recent_.back().time) continue;
    recent_.push_back(sample);
    if (recent_.size() < kSecondOctave.size()) continue;
    seconds_observed_ = std::min(seconds_observed_ + period, std::max(kMemorySeconds, period));
    const auto follow = [&](double& variance, std::span<const double> taps,
                            Vec3 ImuSample::* reading) {
      Vec3 sum = Vec3::Zero();
      double gain = 0;
      for (std::size_t i = 0; i < taps.size(); ++i) {
        sum += taps[i] * (recent_[i].*reading);
        gain += square(taps[i]);
      }
      variance += period / seconds_observed_ * (sum.squaredNorm() / (3 * gain) - variance);
    };
    follow(gyro_.top_octave, kTopOctave, &ImuSample::gyro);
    follow(gyro_.second_octave, kSecondOctave, &ImuSample::gyro);
    follow(accel_.top_octave, kTopOctave, &ImuSample::accel);
    follow(accel_.second_octave, kSecondOctave, &ImuSample::accel);
    recent_.pop_front();
  }
}

/// Only low frequencies add up. Vibration that is sampled fast enough falls off towards them, and
/// is followed one octave further. Aliased vibration is flat, and counts in full.
double ImuNoise::Sensor::white_variance() const {
  return second_octave < top_octave ? square(second_octave) / top_octave : top_octave;
}

void LearntFactor::learn(const RevealedNoise& revealed, double least, double seconds) {
  constexpr double kPriorEvidence = 20;
  constexpr double kMemorySeconds = 10;
  constexpr double kGain = 0.75;
  constexpr double kLargestRatio = 10;  // More than that at once is a fault, and not noise.
  if (!(revealed.expected > 0) || !std::isfinite(revealed.found)) return;
  evidence_ = std::exp(-haste_ * seconds / kMemorySeconds) * evidence_ + haste_ * revealed.expected;
  const double most = kLargestRatio * revealed.expected;
  const double excess = std::clamp(margin_ * revealed.found, -most, most) - revealed.expected;
  value_ *= std::exp(kGain * haste_ * excess / (kPriorEvidence + evidence_));
  value_ = std::clamp(value_, std::min(least, 1.0), 1.0);
}

void ImuNoise::learn(const RevealedNoise& gyro, const RevealedNoise& accel, double seconds) {
  constexpr double kLeastFactor = 0.03;
  const auto least = [&](const Sensor& sensor, double calibrated) {
    return std::max(kLeastFactor, vibration(sensor) / calibrated);
  };
  gyro_.factor.learn(gyro, least(gyro_, calibrated_.gyro_noise), seconds);
  accel_.factor.learn(accel, least(accel_, calibrated_.accel_noise), seconds);
}

double ImuNoise::vibration(const Sensor& sensor) const {
  return std::sqrt(sensor.white_variance() / calibrated_.rate_hz);
}

ImuModel ImuNoise::model(const ImuNoiseOptions& options) const {
  const auto learnt = [&](const Sensor& sensor) {
    return options.learn ? sensor.factor.value() : 1;
  };
  const auto density = [&](double calibrated, const Sensor& sensor) {
    return options.noise_scale *
           std::max(learnt(sensor) * calibrated, options.count_vibration ? vibration(sensor) : 0);
  };
  const auto walk = [&](double calibrated, const Sensor& sensor) {
    return options.walk_scale * learnt(sensor) * calibrated;
  };
  return {.rate_hz = calibrated_.rate_hz,
          .gyro_noise = density(calibrated_.gyro_noise, gyro_),
          .gyro_bias_walk = walk(calibrated_.gyro_bias_walk, gyro_),
          .accel_noise = density(calibrated_.accel_noise, accel_),
          .accel_bias_walk = walk(calibrated_.accel_bias_walk, accel_)};
}

}  // namespace slamscope
