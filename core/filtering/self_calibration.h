#pragma once

#include "core/filtering/vehicle.h"
#include "core/model/parameter_binder.h"
#include "core/model/rig.h"

namespace slamscope {

struct SelfCalibrationOptions {
  bool enabled = false;
  double time_shift_sigma = 0.02;
  double turn_sigma_degrees = 1;

  void declare(ParameterBinder& bind);
};

/// What a filter finds to be wrong in the stated link between camera and IMU. The camera sees as if
/// the body had a slightly different pose, so the Jacobians follow from those by the pose.
struct SelfCalibration {
  /// The error state has the time shift, then the turn.
  static constexpr int kSize = 4;

  double time_shift = 0;  ///< An image's time on the IMU's clock, less its stamp.
  So3 turn;               ///< Of the camera's mounting, in the body frame.

  void correct(const Vec<kSize>& error);
  /// Where the camera is at its true time, seen from the body at the stamped time.
  Se3 body_from_camera(const Se3& stated, const Vehicle& vehicle) const;
  /// The errors of orientation and position that its own errors look like.
  static Mat<6, kSize> as_pose_error(const Vehicle& vehicle);
};

}  // namespace slamscope
