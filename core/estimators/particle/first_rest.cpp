#include "core/estimators/particle/first_rest.h"

#include "core/filtering/kept_frame.h"

namespace slamscope {

bool FirstRest::lasts(const Frame& frame) {
  frames_.push_back(without_images(frame));
  while (frames_.size() > 2 && frame.time - frames_[1].time >= kSecond) {
    for (const ImuStep& step : imu_steps(frames_[1].imu, frames_[0].time, frames_[1].time)) {
      if (!std::isfinite(step.spacing)) continue;
      sum_.seconds += step.seconds;
      sum_.gyro += step.seconds * step.gyro;
      sum_.accel += step.seconds * step.accel;
    }
    frames_.pop_front();
  }
  rest_.observe(frame.time, frame.features);
  return rest_.unnoticed_flow() || frame.time - frames_.front().time < RestDetector::kWindow;
}

InitialState FirstRest::state(const ImuNoiseOptions& imu) const {
  if (sum_.seconds <= to_seconds(RestDetector::kWindow)) return first_;
  const ImuStep mean{sum_.seconds, sum_.gyro / sum_.seconds, sum_.accel / sum_.seconds};
  InitialState state = state_at_rest({&mean, 1}, first_.vehicle.world_from_body, imu);
  state.vehicle.accel_bias = mean.accel - kGravity * mean.accel.normalized();
  state.covariance *= square(to_seconds(RestDetector::kWindow) / sum_.seconds);
  return state;
}

}  // namespace slamscope
