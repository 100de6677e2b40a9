#include "core/filtering/predictors/constant_velocity.h"

namespace slamscope {

Transition coast(Vehicle& vehicle, double seconds, const MotionNoise& noise) {
  Se3& pose = vehicle.world_from_body;
  const Vec3 turn = seconds * vehicle.angular_rate;

  MatX f = MatX::Identity(kKinematicSize, kKinematicSize);
  f.block<3, 3>(kOrientation, kAngularRate) =
      seconds * pose.rotation.matrix() * left_jacobian(turn);
  f.block<3, 3>(kPosition, kVelocity) = seconds * Mat3::Identity();

  pose.rotation = pose.rotation * So3::exp(turn);
  pose.translation += seconds * vehicle.velocity;

  // The velocities take their impulse at the start of the step, and the pose follows.
  const auto linear = f.middleCols<3>(kVelocity);
  const auto angular = f.middleCols<3>(kAngularRate);
  return {f, seconds * (square(noise.linear) * linear.lazyProduct(linear.transpose()) +
                        square(noise.angular) * angular.lazyProduct(angular.transpose()))};
}

}  // namespace slamscope
