#include "core/filtering/vehicle.h"

namespace slamscope {

void Vehicle::correct(const VecX& error) {
  world_from_body.rotation = So3::exp(error.segment<3>(kOrientation)) * world_from_body.rotation;
  world_from_body.translation += error.segment<3>(kPosition);
  velocity += error.segment<3>(kVelocity);
  if (inertial) {
    gyro_bias += error.segment<3>(kGyroBias);
    accel_bias += error.segment<3>(kAccelBias);
  } else {
    angular_rate += error.segment<3>(kAngularRate);
  }
}

VecX Vehicle::error_from(const Vehicle& other) const {
  VecX error(size());
  error.head<9>() << (world_from_body.rotation * other.world_from_body.rotation.inverse()).log(),
      world_from_body.translation - other.world_from_body.translation, velocity - other.velocity;
  if (inertial) {
    error.tail<6>() << gyro_bias - other.gyro_bias, accel_bias - other.accel_bias;
  } else {
    error.tail<3>() = angular_rate - other.angular_rate;
  }
  return error;
}

}  // namespace slamscope
