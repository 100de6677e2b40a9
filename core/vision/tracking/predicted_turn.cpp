#include "core/vision/tracking/predicted_turn.h"

#include <algorithm>

namespace slamscope {
namespace {

/// The body's rotation from `begin` to `end` by the raw gyroscope, as far as the samples reach.
So3 old_from_new_body(std::span<const ImuSample> samples, Nanoseconds begin, Nanoseconds end) {
  So3 rotation;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    const Nanoseconds span = std::min(samples[i].time, end) - std::max(samples[i - 1].time, begin);
    const Vec3 rate = (samples[i - 1].gyro + samples[i].gyro) / 2;
    if (span > 0 && rate.allFinite()) rotation = rotation * So3::exp(rate * to_seconds(span));
  }
  return rotation;
}

}  // namespace

So3 predicted_turn(const Frame& frame, Nanoseconds since, const So3& body_from_camera) {
  const auto before = frame.aiding.attitude_at(since);
  const auto now = frame.aiding.attitude_at(frame.time);
  const So3 old_from_new = frame.imu.empty() && before && now
                               ? before->inverse() * *now
                               : old_from_new_body(frame.imu, since, frame.time);
  return (old_from_new * body_from_camera).inverse() * body_from_camera;
}

}  // namespace slamscope
