#include "core/experiments/benchmarks/map_scaling.h"

#include <algorithm>
#include <limits>

#include "core/playback/frame_cost.h"
#include "core/simulation/simulate.h"

namespace slamscope {
namespace {

/// Of the frames that a median is taken over, this many lie on either side of the middle one.
constexpr std::ptrdiff_t kReach = 4;

MapCost cost_of(const FrameReport& report) {
  MapCost cost;
  for (const Landmark& landmark : report.map.all()) {
    if (landmark.status != LandmarkStatus::settled) ++cost.landmarks;
  }
  cost.measurements = digest_of(report).count(Verdict::accepted);
  cost.seconds = frame_cost(report.timings).estimator;
  return cost;
}

template <typename Value>
Value median_of(std::vector<MapCost> costs, Value MapCost::* field) {
  const auto middle = costs.begin() + std::ssize(costs) / 2;
  std::ranges::nth_element(costs, middle, {}, field);
  return *middle.*field;
}

std::optional<MapCost> cost_around(const std::vector<MapCost>& frames, int size) {
  const auto middle =
      std::ranges::find_if(frames, [&](const MapCost& cost) { return cost.landmarks >= size; });
  if (frames.end() - middle <= kReach) return std::nullopt;
  const std::vector<MapCost> near(middle - std::min(kReach, middle - frames.begin()),
                                  middle + kReach + 1);
  return MapCost{median_of(near, &MapCost::landmarks), median_of(near, &MapCost::measurements),
                 median_of(near, &MapCost::seconds)};
}

}  // namespace

std::shared_ptr<const Dataset> growing_map_flight(int landmarks) {
  // With the default 50 features a frame, the map gains about twice this many a second.
  constexpr double kSlowestGrowth = 50;
  Scenario scenario{.name = "wall",
                    .duration = 2 + landmarks / kSlowestGrowth,
                    .flight = {.shape = FlightShape::straight, .speed = 10}};
  scenario.landmark_count = static_cast<int>(1000 * scenario.duration);
  Se3& mounting = scenario.rig.cameras.front().body_from_camera;
  mounting.rotation = So3::about_z(90 * kDegree) * mounting.rotation;
  return std::make_shared<const Dataset>(simulate(scenario));
}

std::vector<MapCost> measure_map_costs(const std::shared_ptr<const Dataset>& flight, RunSpec spec,
                                       std::span<const int> sizes, const Progress& progress) {
  spec.set(kFromTruthKey, true);
  constexpr std::string_view kLimit = "map.max_landmarks";
  if (spec.values.contains(kLimit))
    spec.set(kLimit, find_parameter(spec.estimator->parameters, kLimit).max);
  // A checkpoint of a large joint state would cost as much as a frame.
  Engine engine(flight, {.threads = 1, .checkpoint_interval = 1'000'000});
  const RunId run = engine.add_run(spec);
  std::vector<MapCost> frames;
  for (bool finished = false; !finished && !cost_around(frames, sizes.back());) {
    finished = engine.wait_for(std::chrono::milliseconds(100));
    while (const auto report = engine.report(run, static_cast<int>(frames.size()))) {
      frames.push_back(cost_of(*report));
    }
    if (progress && !frames.empty()) {
      progress(std::min(frames.back().landmarks, sizes.back()), sizes.back());
    }
  }
  std::vector<MapCost> costs;
  for (const int size : sizes) {
    if (const auto cost = cost_around(frames, size)) costs.push_back(*cost);
  }
  return costs;
}

}  // namespace slamscope
