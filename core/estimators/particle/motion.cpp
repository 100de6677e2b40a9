#include "core/estimators/particle/motion.h"

namespace slamscope {

ParticleMotion::ParticleMotion(std::span<const ImuStep> steps, const VehicleState& biased,
                               const std::optional<So3>& attitude, double metres_per_pixel)
    : attitude_(attitude), metres_per_pixel_(metres_per_pixel) {
  constexpr double kLongestSpacing = 0.1;
  for (const ImuStep& step : steps) {
    seconds_ += step.seconds;
    measured_ = measured_ && step.spacing < kLongestSpacing;
  }
  Vehicle vehicle{{.gyro_bias = biased.gyro_bias, .accel_bias = biased.accel_bias}};
  InertialMatrix unused = InertialMatrix::Identity();
  mechanise(vehicle, steps, unused);
  moved_ = vehicle.world_from_body;
  moved_.translation.z() += kGravity * square(seconds_) / 2;
  sped_ = vehicle.velocity + kGravity * seconds_ * Vec3::UnitZ();
}

void ParticleMotion::sample(Particle& particle, const ParticleOptions& options,
                            Random& random) const {
  constexpr double kAttitudeSeconds = 0.5;
  constexpr double kBlindNoise = 20;
  Se3& pose = particle.world_from_body;
  const double root = (measured_ ? 1 : kBlindNoise) * std::sqrt(seconds_);
  particle.velocity += options.velocity_noise * root * random.gaussian_vector<3>();
  pose.translation += seconds_ * particle.velocity + options.position_noise * metres_per_pixel_ *
                                                         root * random.gaussian_vector<3>();
  if (measured_) {
    const Vec3 fall(0, 0, -kGravity * seconds_);
    pose.translation += pose.rotation * moved_.translation + seconds_ / 2 * fall;
    particle.velocity += pose.rotation * sped_ + fall;
    pose.rotation = pose.rotation * moved_.rotation;
  }
  Vec3 turn = options.angle_noise * root * random.gaussian_vector<3>();
  if (attitude_)
    turn -= std::expm1(-seconds_ / kAttitudeSeconds) * (*attitude_ * pose.rotation.inverse()).log();
  pose.rotation = So3::exp(turn) * pose.rotation;
}

}  // namespace slamscope
