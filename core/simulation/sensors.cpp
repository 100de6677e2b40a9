#include "core/simulation/sensors.h"

#include <cmath>

#include <opencv2/core.hpp>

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

double read_altitude(const Barometer& model, const Se3& world_from_body, Random& random) {
  return (world_from_body * model.position).z() + model.sigma * random.gaussian();
}

std::optional<double> read_range(const RangeFinder& model, const Scene& scene,
                                 const Se3& world_from_body, double seconds, Random& random) {
  const Se3 pose = world_from_body * model.body_from_sensor;
  const double range = scene.cast(pose.translation, pose.rotation * Vec3::UnitZ(), seconds) +
                       model.sigma * random.gaussian();
  return range > 0 && range < kSkyDistance / 2 ? std::optional(range) : std::nullopt;
}

So3 read_attitude(const AttitudeSensor& model, const Se3& world_from_body, Random& random) {
  return world_from_body.rotation * So3::exp(model.sigma * random.gaussian_vector<3>());
}

cv::Mat expose(const cv::Mat1f& light, double sigma, Random random) {
  // A number drawn for each pixel would cost more than the rendering: each row takes a random
  // stretch of one long table.
  static const cv::Mat1f table = [] {
    cv::Mat1f values(1, 1 << 18);
    cv::RNG(1).fill(values, cv::RNG::NORMAL, 0, 1);
    return values;
  }();
  cv::Mat image(light.size(), CV_8U);
  for (int y = 0; y < light.rows; ++y) {
    const int start = random.index(table.cols - light.cols);
    cv::addWeighted(light.row(y), 1, table.colRange(start, start + light.cols), sigma, 0,
                    image.row(y), CV_8U);
  }
  return image;
}

}  // namespace slamscope
