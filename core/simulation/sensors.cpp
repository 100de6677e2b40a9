#include "core/simulation/sensors.h"

#include <cmath>

namespace slamscope {

SimulatedImu::SimulatedImu(const ImuModel& model, double gyro_bias_sigma, double accel_bias_sigma,
                           Random random)
    : model_(model),
      random_(random),
      gyro_bias_(gyro_bias_sigma * random_.gaussian_vector<3>()),
      accel_bias_(accel_bias_sigma * random_.gaussian_vector<3>()) {}

ImuSample SimulatedImu::read(Nanoseconds time, const Kinematics& motion) {
  const double root_rate = std::sqrt(model_.rate_hz);
  gyro_bias_ += model_.gyro_bias_walk / root_rate * random_.gaussian_vector<3>();
  accel_bias_ += model_.accel_bias_walk / root_rate * random_.gaussian_vector<3>();
  const Vec3 force =
      motion.world_from_body.rotation.inverse() * (motion.acceleration + kGravity * Vec3::UnitZ());
  return {
      time,
      motion.body_rate + gyro_bias_ + model_.gyro_noise * root_rate * random_.gaussian_vector<3>(),
      force + accel_bias_ + model_.accel_noise * root_rate * random_.gaussian_vector<3>()};
}

Features measure_landmarks(const Scene& scene, std::span<const Vec3> landmarks,
                           const Camera& camera, const Se3& world_from_camera, double pixel_noise,
                           const Features& previous, Random random) {
  const Mat3 camera_from_world = world_from_camera.rotation.inverse().matrix();
  const Vec3& eye = world_from_camera.translation;
  Features features{.known_identities = true};
  for (std::size_t i = 0; i < landmarks.size(); ++i) {
    const Vec3 ray = landmarks[i] - eye;
    const auto pixel = camera.project(camera_from_world * ray);
    if (!pixel || !camera.contains(*pixel) || scene.cast(eye, ray) < 1 - 1e-6) continue;
    const auto id = static_cast<FeatureId>(i);
    const Track* before = previous.find_track(id);
    const Vec2 measured = *pixel + pixel_noise * random.gaussian_vector<2>();
    features.tracks.push_back(
        {id, measured.cast<float>(), before != nullptr ? before->age + 1 : 0});
  }
  return features;
}

}  // namespace slamscope
