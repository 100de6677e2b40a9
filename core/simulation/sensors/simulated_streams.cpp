#include "core/simulation/sensors/simulated_streams.h"

#include <algorithm>
#include <cmath>

#include <opencv2/core.hpp>

#include "core/model/frame.h"
#include "core/simulation/motion/recorded_flight.h"

namespace slamscope {
namespace {

/// Fills in the recorded IMU's samples, and the truth at each frame and between them.
void fly_again(const Scenario& scenario, Recording::Streams& streams, GroundTruth& truth) {
  constexpr double kTruthRate = 200;
  const RecordedFlight& flight = *scenario.recorded;
  const Nanoseconds end = streams.frame_times.back();
  if (scenario.rig.imu) {
    for (ImuSample sample : samples_covering(flight.imu(), -kLeadIn, end - kSimulationStart)) {
      sample.time += kSimulationStart;
      streams.imu.push_back(sample);
    }
  }
  std::vector<Nanoseconds> times;
  std::ranges::set_union(ticks_until(end, kTruthRate), streams.frame_times,
                         std::back_inserter(times));
  for (const Nanoseconds time : times) {
    truth.states.push_back(flight.state_at(elapsed(time)));
    truth.trajectory.push_back({time, truth.states.back().world_from_body});
  }
}

/// Fills in the IMU's samples, and the truth at each of them and at each frame.
void fly(const Simulation& simulation, Recording::Streams& streams, GroundTruth& truth) {
  const Scenario& scenario = simulation.scenario();
  std::optional<SimulatedImu> imu;
  std::vector<Nanoseconds> imu_times;
  if (const auto& model = scenario.rig.imu) {
    imu.emplace(*model, scenario.gyro_bias_sigma, scenario.accel_bias_sigma,
                random_for(scenario, Chance::imu));
    imu_times = ticks_until(streams.frame_times.back(), model->rate_hz);
  }
  std::vector<Nanoseconds> times;
  std::ranges::set_union(imu_times, streams.frame_times, std::back_inserter(times));
  for (const Nanoseconds time : times) {
    const Kinematics motion = simulation.motion(time);
    VehicleState state{motion.world_from_body, motion.velocity};
    if (imu) {
      if (time == imu_times[streams.imu.size()]) streams.imu.push_back(imu->read(time, motion));
      state.gyro_bias = imu->gyro_bias();
      state.accel_bias = imu->accel_bias();
    }
    truth.trajectory.push_back({time, motion.world_from_body});
    truth.states.push_back(state);
  }
}

AidingSamples read_aiding(const Simulation& simulation, Nanoseconds end) {
  const Scenario& scenario = simulation.scenario();
  const Rig& rig = scenario.rig;
  const auto sample = [&](double rate, Chance use, const auto& read) {
    Random random = random_for(scenario, use);
    for (const Nanoseconds time : ticks_until(end, rate)) {
      read(time, simulation.motion(time).world_from_body, random);
    }
  };
  AidingSamples samples;
  if (rig.barometer) {
    sample(scenario.barometer_rate, Chance::barometer,
           [&](Nanoseconds time, const Se3& pose, Random& random) {
             samples.altitude.push_back({time, read_altitude(*rig.barometer, pose, random)});
           });
  }
  if (rig.range_finder) {
    sample(scenario.range_rate, Chance::range,
           [&](Nanoseconds time, const Se3& pose, Random& random) {
             const auto range =
                 read_range(*rig.range_finder, simulation.scene(), pose, elapsed(time), random);
             if (range) samples.range.push_back({time, *range});
           });
  }
  if (rig.attitude) {
    sample(scenario.attitude_rate, Chance::attitude,
           [&](Nanoseconds time, const Se3& pose, Random& random) {
             samples.attitude.push_back({time, read_attitude(*rig.attitude, pose, random)});
           });
  }
  return samples;
}

}  // namespace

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

Recording::Streams simulate_streams(const Simulation& simulation, GroundTruth& truth) {
  const Scenario& scenario = simulation.scenario();
  Recording::Streams streams{.rig = scenario.rig};
  const auto frames = static_cast<int>(std::lround(scenario.duration * scenario.frame_rate));
  streams.frame_times = ticks_until(tick(frames - 1, scenario.frame_rate), scenario.frame_rate);
  if (scenario.recorded) {
    fly_again(scenario, streams, truth);
  } else {
    fly(simulation, streams, truth);
  }

  streams.aiding = read_aiding(simulation, streams.frame_times.back());
  if (streams.aiding.range.empty()) streams.rig.range_finder.reset();
  return streams;
}

}  // namespace slamscope
