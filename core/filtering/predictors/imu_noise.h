#pragma once

#include <deque>
#include <span>

#include "core/model/imu_sample.h"
#include "core/model/parameter_binder.h"
#include "core/model/rig.h"

namespace slamscope {

struct ImuNoiseOptions {
  double noise_scale = 1;
  double walk_scale = 1;
  bool count_vibration = true;
  bool learn = true;
  double gyro_bias_sigma = 0.1;
  double accel_bias_sigma = 0.15;

  void declare(ParameterBinder& bind);
};

/// How much of a sensor's noise the images have revealed, in units of its assumed variance, and
/// how much they would have if the assumption were right.
struct RevealedNoise {
  double found = 0;
  double expected = 0;
};

/// A factor of at most 1 on an assumed noise, which follows what is revealed of that noise. It does
/// not rise further, since any error of the model looks like more noise of whatever is learnt.
class LearntFactor {
 public:
  /// `margin` multiplies the variance that is found; `haste` is how fast it learns and forgets.
  LearntFactor(double margin, double haste) : margin_(margin), haste_(haste) {}

  double value() const { return value_; }
  void learn(const RevealedNoise& revealed, double least, double seconds);

 private:
  double margin_;
  double haste_;
  double value_ = 1;
  double evidence_ = 0;
};

/// The IMU's noise as it is on this vehicle. A calibration describes the sensor on a bench, and
/// is often wrong by a factor even there.
class ImuNoise {
 public:
  explicit ImuNoise(const ImuModel& calibrated) : calibrated_(calibrated) {}

  /// Measures the vibration. Samples that it has seen before are skipped.
  void observe(std::span<const ImuSample> samples);
  void learn(const RevealedNoise& gyro, const RevealedNoise& accel, double seconds);
  ImuModel model(const ImuNoiseOptions& options) const;

 private:
  struct Sensor {
    /// The variance of a sample, as the two highest octaves of the spectrum would have it.
    double top_octave = 0;
    double second_octave = 0;
    /// On the calibrated figures. Half of what is found is the tracks' doing.
    LearntFactor factor{0.5, 1};

    double white_variance() const;
  };

  /// As a noise density.
  double vibration(const Sensor& sensor) const;

  ImuModel calibrated_;
  std::deque<ImuSample> recent_;
  double seconds_observed_ = 0;
  Sensor gyro_;
  Sensor accel_;
};

}  // namespace slamscope
