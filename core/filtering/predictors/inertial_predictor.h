#pragma once

#include <optional>

#include "core/filtering/imu_propagation.h"
#include "core/filtering/predictors/imu_noise.h"

namespace slamscope {

struct InertialOptions {
  ImuNoiseOptions noise;
  double low_pass_hz = 0;
  double mu = 1;

  void declare(ParameterBinder& bind);
};

/// The prediction block of Kobzili and others (section 3.B.4): a low-pass filter, the
/// mechanisation, and a complementary filter for roll and pitch.
class InertialPredictor {
 public:
  explicit InertialPredictor(const ImuModel& calibrated) : noise_(calibrated) {}

  Transition predict(Vehicle& vehicle, std::span<const ImuSample> samples, Nanoseconds begin,
                     Nanoseconds end, const InertialOptions& options);
  ImuNoise& noise() { return noise_; }

 private:
  void low_pass(std::span<ImuStep> steps, double cutoff_hz);

  ImuNoise noise_;
  std::optional<ImuStep> smoothed_;
};

}  // namespace slamscope
