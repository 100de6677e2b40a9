#pragma once

#include <opencv2/core/mat.hpp>

#include "core/model/imu_sample.h"
#include "core/model/rig.h"
#include "core/simulation/motion/flight.h"
#include "core/simulation/simulate.h"
#include "core/simulation/worlds/scene.h"

// A simulation's clock and chance, and all that it records besides what the cameras see.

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

/// Each use of chance has its own stream, so that changing one leaves the others as they were.
enum class Chance : std::uint64_t {
  layout,
  paint,
  landmarks,
  imu,
  measurements,
  images,
  faults,
  barometer,
  range,
  attitude
};

inline Random random_for(const Scenario& scenario, Chance use) {
  return Random(scenario.seed).stream(static_cast<std::uint64_t>(use));
}

inline Nanoseconds tick(int index, double rate) {
  return kSimulationStart + from_seconds(index / rate);
}

/// The ticks of a clock from the start up to the first one at or after `end`.
inline std::vector<Nanoseconds> ticks_until(Nanoseconds end, double rate) {
  std::vector<Nanoseconds> times{kSimulationStart};
  while (times.back() < end) times.push_back(tick(static_cast<int>(times.size()), rate));
  return times;
}

inline double elapsed(Nanoseconds time) { return to_seconds(time - kSimulationStart); }

/// The frames' times and the samples of the IMU and the aiding sensors. Fills in the true path.
Recording::Streams simulate_streams(const Simulation& simulation, GroundTruth& truth);

}  // namespace slamscope
