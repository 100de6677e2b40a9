#include "core/simulation/scenarios/scenario_file.h"

#include <algorithm>
#include <limits>

#include <fmt/format.h>

#include "core/model/input_error.h"
#include "core/simulation/faults/fault_yaml.h"
#include "core/simulation/motion/recorded_flight.h"
#include "core/simulation/scenarios/scenario_fields.h"

namespace slamscope {
namespace {

constexpr int kVersion = 1;
constexpr double kLongestFlight = 3600;

struct BuiltIn {
  std::string_view name;
  std::string_view yaml;
};

constexpr std::array kBuiltIns{
#include "built_in_scenarios.inc"
};

// Each function lists the keys of one map, for reading and for writing.

Fields flight_fields(FlightPlan& flight) {
  const Field rests{
      "rests",
      [&flight](const YamlNode& node) {
        for (const YamlNode& item : node.items()) {
          const std::vector<double> times = item.numbers(2);
          const double earliest = flight.rests.empty() ? 0 : flight.rests.back().end + 2;
          if (times[0] < earliest || times[1] <= times[0]) {
            item.refuse(
                "a rest is [begin, end] in seconds from 0, and begins at least 2 s after "
                "the one before it ends");
          }
          flight.rests.push_back({times[0], times[1]});
        }
      },
      [&flight] {
        std::vector<std::string> items;
        items.reserve(flight.rests.size());
        for (const Rest& r : flight.rests) items.push_back(fmt::format("[{}, {}]", r.begin, r.end));
        return fmt::format(" [{}]", fmt::join(items, ", "));
      }};
  return {choice_field("shape", flight.shape,
                       {"circle", "eight", "wander", "straight", "spin", "loops", "block"}),
          number_field("radius", flight.radius, 0.5, 500),
          number_field("speed", flight.speed, 0, 20),
          number_field("height", flight.height, 1, 50),
          number_field("sway", flight.sway, 0, 2),
          rests,
          flag_field("gimbal", flight.gimbal)};
}

Fields world_fields(Scenario& s) {
  return {choice_field("kind", s.setting, {"hall", "street", "ground"}),
          flag_field("traffic", s.traffic), number_field("relief", s.ground.relief, 0, 10),
          integer_field("copies", s.ground.copies, 0, 50)};
}

/// Refuses a world that the flight does not fit into.
void check_world(const Scenario& s, const YamlNode& root) {
  const FlightPlan& flight = s.flight;
  if (flight.shape == FlightShape::block && flight.radius < BlockRoute::kSmallestHalfSide) {
    root.at("flight").refuse(fmt::format("a block needs a radius of at least {} m, for its corners",
                                         BlockRoute::kSmallestHalfSide));
  }
  if (s.setting == Setting::hall) return;
  const YamlNode& world = root.at("world");
  if (s.recorded) world.refuse("a recording is flown in a hall; remove this key, or 'recording'");
  if (s.setting == Setting::street && flight.shape != FlightShape::block) {
    world.refuse("a street needs 'flight: {shape: block, radius: 125}' or the like");
  }
  if (s.setting == Setting::ground && s.ground.relief > flight.height / 2) {
    world.refuse(fmt::format("a relief of {} m is over half the flight's height of {} m",
                             s.ground.relief, flight.height));
  }
}

double longest_duration(const Scenario& scenario) {
  return std::min(kLongestFlight,
                  scenario.recorded ? scenario.recorded->duration() : kLongestFlight);
}

/// The recording gives the duration and the sensors their defaults, so it is read before them.
void read_recording(Scenario& scenario, const YamlNode& node) {
  const std::filesystem::path path = node.file().parent_path() / node.text();
  at_node(node, [&] { scenario.recorded = std::make_shared<RecordedFlight>(path); });
  const Rig& rig = scenario.recorded->rig();
  scenario.duration = longest_duration(scenario);
  scenario.rig.imu = rig.imu;
  if (!rig.cameras.empty()) scenario.rig.cameras = rig.cameras;
}

/// The keys that say how the vehicle moves and what its IMU reads.
Fields motion_fields(Scenario& s) {
  const auto read_before = [](const YamlNode& /*node*/) {};
  const auto write_path = [&s] { return " " + yaml_quoted(s.recorded->path().string()); };
  const auto refuse = [](const YamlNode& node) {
    node.refuse("the recording gives the flight and the IMU; remove this key, or 'recording'");
  };
  if (s.recorded) {
    return {{"recording", read_before, write_path}, {"flight", refuse}, {"imu", refuse}};
  }
  return {{"recording", read_before}, map_field("flight", flight_fields(s.flight)), imu_field(s)};
}

Field faults_field(std::vector<Fault>& faults) {
  const auto read = [&faults](const YamlNode& node) {
    for (const YamlNode& item : node.items()) faults.push_back(read_fault(item));
  };
  const auto write = [&faults] {
    std::string text = faults.empty() ? " []" : "";
    for (const Fault& fault : faults) text += "\n  - " + fault_yaml(fault);
    return text;
  };
  return {"faults", read, write};
}

/// Why `fault` would have no effect on the scenario's recording. Empty if it has one.
std::string_view misfit_in(const Scenario& scenario, const Fault& fault) {
  const FaultTarget target = info_of(fault.kind).target;
  const bool images = scenario.output == CameraOutput::images;
  if (target == FaultTarget::imu && !scenario.rig.imu) return "there is no IMU";
  if (fault.kind == FaultKind::attitude_drift && !scenario.rig.attitude)
    return "it needs 'attitude: true'";
  if (fault.kind == FaultKind::height_scale && !scenario.rig.barometer &&
      !scenario.rig.range_finder) {
    return "it needs 'barometer: true' or 'range_finder: true'";
  }
  if (fault.kind == FaultKind::blur && !images) return "it needs 'output: images'";
  if (target == FaultTarget::features && images) {
    return "it needs 'output: measurements'; on images, give it to the run with --fault";
  }
  return fault.from < scenario.duration ? "" : "the flight ends before it begins";
}

Fields scenario_fields(Scenario& s) {
  const auto checked_before = [](const YamlNode& /*node*/) {};
  Fields fields{{"version", checked_before, [] { return fmt::format(" {}", kVersion); }},
                {"name", [&s](const YamlNode& node) { s.name = node.text(); },
                 [&s] { return " " + yaml_quoted(s.name); }},
                integer_field("seed", s.seed, 0, std::numeric_limits<std::int64_t>::max()),
                number_field("duration", s.duration, 0.1, longest_duration(s)),
                number_field("frame_rate", s.frame_rate, 1, 120),
                choice_field("output", s.output, {"measurements", "images"}),
                map_field("world", world_fields(s)),
                cameras_field(s.rig.cameras),
                map_field("measurements", {integer_field("landmarks", s.landmark_count, 0, 20000),
                                           number_field("noise", s.pixel_noise, 0, 100)}),
                map_field("images", {number_field("noise", s.image_noise, 0, 100)}),
                faults_field(s.faults)};
  std::ranges::copy(motion_fields(s), std::back_inserter(fields));
  std::ranges::copy(aiding_fields(s), std::back_inserter(fields));
  return fields;
}

Scenario read_scenario(const YamlNode& root) {
  Scenario scenario{.name = root.file().stem().string()};
  // First, since a later version has keys that are unknown here.
  check_version(root.at("version"), kVersion);
  if (const YamlNode* node = root.find("recording")) read_recording(scenario, *node);
  read_fields(root, scenario_fields(scenario));
  check_world(scenario, root);
  for (std::size_t i = 0; i < scenario.faults.size(); ++i) {
    const std::string_view misfit = misfit_in(scenario, scenario.faults[i]);
    if (misfit.empty()) continue;
    root.at("faults").items()[i].refuse(
        fmt::format("{} would do nothing: {}", info_of(scenario.faults[i].kind).name, misfit));
  }
  return scenario;
}

}  // namespace

Scenario find_scenario(std::string_view name_or_path) {
  const auto* built_in = std::ranges::find(kBuiltIns, name_or_path, &BuiltIn::name);
  if (built_in != kBuiltIns.end()) return parse_scenario(built_in->yaml, built_in->name);
  std::error_code error;
  if (!std::filesystem::exists(name_or_path, error)) {
    throw InputError(fmt::format("'{}' is neither a scenario file nor a built-in scenario ({})",
                                 name_or_path, fmt::join(built_in_scenarios(), ", ")));
  }
  return read_scenario(load_yaml(name_or_path));
}

std::vector<std::string> built_in_scenarios() {
  std::vector<std::string> names(kBuiltIns.size());
  std::ranges::transform(kBuiltIns, names.begin(), &BuiltIn::name);
  return names;
}

Scenario parse_scenario(std::string_view yaml, const std::filesystem::path& file) {
  return read_scenario(parse_yaml(yaml, file));
}

std::string scenario_yaml(const Scenario& scenario) {
  Scenario bound = scenario;
  return write_fields(scenario_fields(bound)).substr(1) + "\n";
}

}  // namespace slamscope
