#pragma once

#include "core/model/features.h"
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

/// The landmarks that are in the image and not hidden, with Gaussian noise. A landmark's id is its
/// index, and its age carries on from `previous`.
Features measure_landmarks(const Scene& scene, std::span<const Vec3> landmarks,
                           const Camera& camera, const Se3& world_from_camera, double pixel_noise,
                           const Features& previous, Random random);

}  // namespace slamscope
