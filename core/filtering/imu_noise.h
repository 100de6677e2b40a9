#pragma once

#include <span>

#include "core/model/imu_sample.h"
#include "core/model/parameter_binder.h"
#include "core/model/rig.h"

namespace slamscope {

struct ImuNoiseOptions {
  double noise_scale = 1;
  double walk_scale = 1;
  double vibration_share = 0.05;
  double gyro_bias_sigma = 0.1;
  double accel_bias_sigma = 0.15;

  void declare(ParameterBinder& bind);
};

/// The IMU's noise as it is on this vehicle. A calibration describes the sensor on a bench; with
/// the motors running, the samples scatter ten times as much. Most of that averages out, so only a
/// share of it is counted.
class ImuNoise {
 public:
  explicit ImuNoise(const ImuModel& calibrated) : calibrated_(calibrated) {}

  void observe(std::span<const ImuSample> samples);
  ImuModel model(const ImuNoiseOptions& options) const;

 private:
  ImuModel calibrated_;
  double gyro_scatter_ = 0;  ///< Variance of one axis of one sample.
  double accel_scatter_ = 0;
  double seconds_observed_ = 0;
};

}  // namespace slamscope
