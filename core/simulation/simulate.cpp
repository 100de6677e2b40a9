#include "core/simulation/simulate.h"

#include <algorithm>
#include <mutex>

#include "core/model/frame.h"
#include "core/simulation/fault_injector.h"
#include "core/simulation/hall.h"
#include "core/simulation/landmark_sensor.h"
#include "core/simulation/paint.h"
#include "core/simulation/recorded_flight.h"
#include "core/simulation/renderer.h"
#include "core/simulation/sensors.h"
#include "core/simulation/street.h"
#include "core/simulation/texture_store.h"

namespace slamscope {
namespace {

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

Random random_for(const Scenario& scenario, Chance use) {
  return Random(scenario.seed).stream(static_cast<std::uint64_t>(use));
}

Nanoseconds tick(int index, double rate) { return kSimulationStart + from_seconds(index / rate); }

/// The ticks of a clock from the start up to the first one at or after `end`.
std::vector<Nanoseconds> ticks_until(Nanoseconds end, double rate) {
  std::vector<Nanoseconds> times{kSimulationStart};
  while (times.back() < end) times.push_back(tick(static_cast<int>(times.size()), rate));
  return times;
}

double elapsed(Nanoseconds time) { return to_seconds(time - kSimulationStart); }

Kinematics motion_of(const Scenario& scenario, const Flight& flight, Nanoseconds time) {
  const double seconds = elapsed(time);
  return scenario.recorded ? scenario.recorded->at(seconds) : flight.at(seconds);
}

/// Points of the flight, close enough together to keep obstacles away from all of it.
std::vector<Vec3> path_of(const Flight& flight, const Scenario& scenario) {
  const double rate =
      scenario.recorded ? scenario.frame_rate : std::max(5.0, 4 * scenario.flight.speed);
  std::vector<Vec3> path;
  for (const Nanoseconds time : ticks_until(tick(1, 1 / scenario.duration), rate)) {
    const Se3 pose = motion_of(scenario, flight, time).world_from_body;
    path.push_back(pose.translation);
    if (!scenario.recorded) continue;
    // A real rig's cameras may be further from its body than the hall's margins allow for.
    for (const MountedCamera& camera : scenario.rig.cameras) {
      path.push_back(pose * camera.body_from_camera.translation);
    }
  }
  return path;
}

World build_world(const Scenario& scenario, const Flight& flight) {
  const Random random = random_for(scenario, Chance::layout);
  if (scenario.setting == Setting::street) return build_street(flight, scenario.traffic, random);
  if (scenario.setting == Setting::hall)
    return {build_hall(path_of(flight, scenario), random), paint_face};
  // Built round one lap, the ground and its landmarks are the same for any number of laps.
  const std::vector<Vec3> lap = lap_of(scenario.flight);
  return build_ground(lap.empty() ? path_of(flight, scenario) : lap, scenario.flight.height,
                      scenario.ground, random);
}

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

class MeasuredRecording : public Recording {
 public:
  MeasuredRecording(Streams streams, const Simulation& simulation, const LandmarkSensor& sensor)
      : Recording(std::move(streams)) {
    const Random noise = random_for(simulation.scenario(), Chance::measurements);
    Features latest;
    for (const Nanoseconds time : frame_times()) {
      latest = sensor.measure(simulation.motion(time).world_from_body, elapsed(time), latest,
                              noise.stream(measurements_.size()));
      measurements_.push_back(latest);
    }
  }

  bool has_images() const override { return false; }
  cv::Mat image(int /*frame*/, int /*camera*/) const override { return {}; }
  std::optional<Features> measurements(int frame) const override {
    return measurements_.at(static_cast<std::size_t>(frame));
  }

 private:
  std::vector<Features> measurements_;
};

class RenderedRecording : public Recording {
 public:
  RenderedRecording(Streams streams, Simulation simulation)
      : Recording(std::move(streams)),
        simulation_(std::move(simulation)),
        textures_(simulation_.world(), random_for(simulation_.scenario(), Chance::paint)) {}

  bool has_images() const override { return true; }

  cv::Mat image(int frame, int camera) const override {
    const Scenario& scenario = simulation_.scenario();
    std::call_once(prepared_, [&] {
      for (const MountedCamera& mounted : rig().cameras)
        renderers_.emplace_back(mounted.intrinsics);
    });
    const auto index = static_cast<std::size_t>(camera);
    const Random noise =
        random_for(scenario, Chance::images).stream(index).stream(static_cast<std::size_t>(frame));
    const cv::Mat1f light = renderers_.at(index).render(
        simulation_.scene(), [&](std::size_t face) { return textures_.of(face); },
        simulation_.world_from_camera(frame, camera), elapsed(tick(frame, scenario.frame_rate)));
    return expose(light, scenario.image_noise, noise);
  }

 private:
  Simulation simulation_;
  mutable TextureStore textures_;
  // Made with the first image, so that opening takes no time.
  mutable std::once_flag prepared_;
  mutable std::vector<Renderer> renderers_;
};

}  // namespace

Simulation::Simulation(const Scenario& scenario)
    : scenario_(scenario), flight_(scenario.flight), world_(build_world(scenario, flight_)) {}

Kinematics Simulation::motion(Nanoseconds time) const {
  return motion_of(scenario_, flight_, time);
}

Se3 Simulation::world_from_camera(int frame, int camera) const {
  return motion(tick(frame, scenario_.frame_rate)).world_from_body *
         scenario_.rig.cameras.at(static_cast<std::size_t>(camera)).body_from_camera;
}

std::optional<Vec3> Simulation::world_point(int frame, const Vec2& pixel, int camera) const {
  const auto ray =
      scenario_.rig.cameras.at(static_cast<std::size_t>(camera)).intrinsics.unproject(pixel);
  if (!ray) return std::nullopt;
  const Se3 pose = world_from_camera(frame, camera);
  const double seconds = elapsed(tick(frame, scenario_.frame_rate));
  return pose * (scene().cast(pose.translation, pose.rotation * *ray, seconds) * *ray);
}

Dataset simulate(const Scenario& scenario) {
  Simulation simulation(scenario);
  Dataset dataset{.name = scenario.name, .format = "simulation"};
  Recording::Streams streams{.rig = scenario.rig};
  const auto frames = static_cast<int>(std::lround(scenario.duration * scenario.frame_rate));
  streams.frame_times = ticks_until(tick(frames - 1, scenario.frame_rate), scenario.frame_rate);
  if (scenario.recorded) {
    fly_again(scenario, streams, dataset.truth);
    dataset.warnings = scenario.recorded->warnings();
  } else {
    fly(simulation, streams, dataset.truth);
  }

  streams.aiding = read_aiding(simulation, streams.frame_times.back());
  if (streams.aiding.range.empty()) streams.rig.range_finder.reset();

  if (scenario.output == CameraOutput::images) {
    dataset.recording =
        std::make_shared<RenderedRecording>(std::move(streams), std::move(simulation));
  } else {
    const LandmarkSensor sensor(simulation.world(),
                                simulation.scene().scatter(scenario.landmark_count,
                                                           random_for(scenario, Chance::landmarks)),
                                scenario.rig.cameras, scenario.pixel_noise);
    dataset.truth.landmarks = sensor.fixed_landmarks();
    dataset.recording = std::make_shared<MeasuredRecording>(std::move(streams), simulation, sensor);
  }
  return with_faults(std::move(dataset), scenario.faults, random_for(scenario, Chance::faults));
}

}  // namespace slamscope
