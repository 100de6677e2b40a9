#include "core/filtering/self_calibration.h"

namespace slamscope {

void SelfCalibrationOptions::declare(ParameterBinder& bind) {
  bind(enabled, {.key = "calibrate.enabled",
                 .label = "Refine the calibration",
                 .help = "Estimates the shift between the clocks of camera and IMU, and the "
                         "rotation between the two, as part of the state.",
                 .live = false});
  bind(time_shift_sigma, {.key = "calibrate.time_sigma",
                          .label = "Doubt of the clocks",
                          .unit = "s",
                          .min = 0,
                          .max = 0.1,
                          .help = "How far the stated time shift may be off.",
                          .live = false});
  bind(turn_sigma_degrees, {.key = "calibrate.turn_sigma",
                            .label = "Doubt of the mounting",
                            .unit = "°",
                            .min = 0,
                            .max = 10,
                            .help = "How far the camera's stated rotation may be off.",
                            .live = false});
}

void SelfCalibration::correct(const Vec<kSize>& error) {
  time_shift += error[0];
  turn = So3::exp(error.tail<3>()) * turn;
}

Se3 SelfCalibration::body_from_camera(const Se3& stated, const Vehicle& vehicle) const {
  const Vec3 body_velocity = vehicle.world_from_body.rotation.inverse() * vehicle.velocity;
  return Se3{So3::exp(time_shift * vehicle.angular_rate) * turn, time_shift * body_velocity} *
         stated;
}

Mat<6, SelfCalibration::kSize> SelfCalibration::as_pose_error(const Vehicle& vehicle) {
  const Mat3 world_from_body = vehicle.world_from_body.rotation.matrix();
  Mat<6, kSize> jacobian;
  jacobian << world_from_body * vehicle.angular_rate, world_from_body, vehicle.velocity,
      Mat3::Zero();
  return jacobian;
}

}  // namespace slamscope
