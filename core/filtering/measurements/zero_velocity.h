#pragma once

#include <deque>
#include <memory>

#include "core/filtering/corrections/kalman.h"
#include "core/filtering/vehicle.h"
#include "core/model/features.h"
#include "core/model/time.h"

namespace slamscope {

/// Tells from the tracks whether the camera stands still. An IMU cannot: to it, rest and constant
/// velocity are the same.
class RestDetector {
 public:
  static constexpr Nanoseconds kWindow = 400 * kMillisecond;

  void observe(Nanoseconds time, std::shared_ptr<const Features> features);
  /// If the image has been at rest for a whole window: the largest flow, in pixels a second, that
  /// would have gone unnoticed.
  std::optional<double> unnoticed_flow() const;

 private:
  std::deque<std::pair<Nanoseconds, std::shared_ptr<const Features>>> window_;
};

/// The measurement that the vehicle's velocity is zero, give or take `sigma`.
LinearMeasurements zero_velocity(const Vehicle& vehicle, double sigma);

/// Beyond this NIS the filter knows better than to be at rest: χ² with three degrees, at 99 %.
inline constexpr double kMostNisAtRest = 11.3;

}  // namespace slamscope
