#pragma once

#include <opencv2/core/mat.hpp>

#include "core/model/imu_sample.h"
#include "core/model/rig.h"
#include "core/simulation/flight.h"
#include "core/simulation/scene.h"

namespace slamscope {

/// An IMU with white noise and biases that walk.
class SimulatedImu {
 public:
  /// The biases start at values drawn with the given standard deviations.
  SimulatedImu(const ImuModel& model, double gyro_bias_sigma, double accel_bias_sigma,
               Random random);

  /// The next reading. Call it at the model's rate.
  ImuSample read(Nanoseconds time, const Kinematics& motion);

  /// The biases in the last reading.
  const Vec3& gyro_bias() const { return gyro_bias_; }
  const Vec3& accel_bias() const { return accel_bias_; }

 private:
  ImuModel model_;
  Random random_;
  Vec3 gyro_bias_;
  Vec3 accel_bias_;
};

// One reading each, with Gaussian noise of the model's size.

double read_altitude(const Barometer& model, const Se3& world_from_body, Random& random);
/// Along the middle of the beam. Empty if that points at the sky.
std::optional<double> read_range(const RangeFinder& model, const Scene& scene,
                                 const Se3& world_from_body, double seconds, Random& random);
So3 read_attitude(const AttitudeSensor& model, const Se3& world_from_body, Random& random);

/// What an 8-bit sensor with Gaussian noise of `sigma` grey levels makes of `light`.
cv::Mat expose(const cv::Mat1f& light, double sigma, Random random);

}  // namespace slamscope
