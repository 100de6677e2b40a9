#pragma once

#include "core/filtering/initialisers/initialiser.h"
#include "core/filtering/kept_frame.h"
#include "core/filtering/predictors/stereo_odometry.h"

namespace slamscope {

/// Two pairs of images tell the velocity in metres, at rest or in motion. With an IMU, the mean
/// specific force gives a first vertical, which the filter then refines.
class StereoInitialiser {
 public:
  /// `reference` gives the position and the heading that the vehicle is to have. `imu` is empty
  /// for a filter without one.
  std::optional<Start> step(const Frame& frame, const Se3& reference,
                            std::span<const MountedCamera> cameras,
                            const std::optional<ImuNoiseOptions>& imu);

  /// Why there is no start yet.
  std::string_view obstacle() const { return obstacle_; }
  std::size_t bytes() const { return odometry_.bytes() + (previous_ ? bytes_of(*previous_) : 0); }

 private:
  StereoOdometry odometry_;
  std::optional<Frame> previous_;
  std::string_view obstacle_;
};

}  // namespace slamscope
