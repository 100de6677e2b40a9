#pragma once

#include "core/simulation/simulate.h"

// A simulation's clock and chance, and all that it records besides what the cameras see.

namespace slamscope {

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
