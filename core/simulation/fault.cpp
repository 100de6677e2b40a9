#include "core/simulation/fault.h"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "core/io/text/text.h"
#include "core/model/input_error.h"
#include "core/model/recording.h"

namespace slamscope {
namespace {

Parameter setting(std::string key, std::string label, double value, double min, double max,
                  std::string unit, std::string help) {
  return {.key = std::move(key),
          .label = std::move(label),
          .unit = std::move(unit),
          .min = min,
          .max = max,
          .help = std::move(help),
          .default_value = value};
}

std::vector<Parameter> offset_settings(double size, double most, const std::string& unit,
                                       std::string_view axes, std::string_view frame) {
  std::vector<Parameter> settings{
      setting("size", "Size", size, 0, most, unit,
              "The length of the offset, in a direction that the seed picks.")};
  for (const char axis : axes) {
    settings.push_back(setting(
        {axis}, fmt::format("Along {}", axis), 0, -most, most, unit,
        fmt::format("The offset along the {}'s {} axis; unless all axes are 0, they replace size.",
                    frame, axis)));
  }
  return settings;
}

std::vector<FaultInfo> declare_kinds() {
  using enum FaultKind;
  using enum FaultTarget;
  return {
      {heavy_tails,
       features,
       "heavy-tails",
       "Heavy-tailed pixel noise",
       "Adds Student's t noise to every feature: mostly small, now and then very large.",
       {setting("scale", "Scale", 1, 0, 100, "px", "The width of the distribution's core."),
        setting("dof", "Degrees of freedom", 3, 1, 100, "",
                "Fewer give heavier tails: 1 is Cauchy noise, 100 nearly Gaussian.")}},
      {coloured_noise,
       features,
       "coloured-noise",
       "Coloured pixel noise",
       "Adds Gaussian noise that wanders slowly, so that it does not average out over frames.",
       {setting("sigma", "Standard deviation", 2, 0, 100, "px", "On each axis."),
        setting("tau", "Correlation time", 0.5, 0.01, 100, "s",
                "The time over which the correlation falls to 1/e.")}},
      {pixel_bias, features, "pixel-bias", "Biased pixels",
       "Shifts all features by one offset, as a knock to the lens would.",
       offset_settings(3, 200, "px", "xy", "image")},
      {false_matches,
       features,
       "false-matches",
       "False matches",
       "Moves some tracks and keypoints of each frame to a wrong place.",
       {setting("share", "Share", 0.08, 0, 1, "", "The chance of each feature in each frame."),
        setting("distance", "Distance", 40, 1, 2000, "px",
                "A false match lies between a quarter of this and this far from the true one.")}},
      {accel_bias, imu, "accel-bias", "Accelerometer bias jump",
       "Adds a constant to the accelerometer's readings.",
       offset_settings(0.5, 20, "m/s²", "xyz", "body")},
      {gyro_bias, imu, "gyro-bias", "Gyroscope bias jump",
       "Adds a constant to the gyroscope's readings.",
       offset_settings(0.02, 2, "rad/s", "xyz", "body")},
      {blur,
       images,
       "blur",
       "Blur",
       "Puts the images out of focus.",
       {setting("sigma", "Standard deviation", 4, 0.1, 30, "px", "Of the Gaussian blur.")}},
      {blackout, images, "blackout", "Blackout",
       "Makes the images black, and takes ready-made measurements and poses away."},
      {attitude_drift,
       aiding,
       "attitude-drift",
       "Heading drift",
       "Turns the attitude sensor's heading away from the true one, as a disturbed compass would.",
       {setting("rate", "Rate", 0.3, -30, 30, "°/s", "How fast the error grows."),
        setting("offset", "Offset", 0, -180, 180, "°", "The error that it begins with.")}},
      {height_scale,
       aiding,
       "height-scale",
       "Wrong scale of height",
       "Multiplies the barometer's and the range finder's readings, and with them the map's scale.",
       {setting("factor", "Factor", 1.15, 0.1, 10, "×", "Of every reading.")}},
  };
}

/// Takes the text before the first `mark`, and the mark, off `text`.
std::string_view take_until(std::string_view& text, char mark) {
  const std::size_t end = std::min(text.find(mark), text.size());
  const std::string_view taken = text.substr(0, end);
  text.remove_prefix(std::min(end + 1, text.size()));
  return trimmed(taken);
}

std::optional<double> read_time(std::string_view text) {
  if (text.empty()) return std::nullopt;
  if (const std::optional<double> seconds = parse_number(text)) return seconds;
  throw InputError(
      fmt::format("{} is no time in seconds; a fault is KIND@FROM:TO,KEY=VALUE", excerpt(text)));
}

}  // namespace

std::span<const FaultInfo> fault_kinds() {
  static const std::vector<FaultInfo> kinds = declare_kinds();
  return kinds;
}

const FaultInfo& info_of(FaultKind kind) { return fault_kinds()[static_cast<std::size_t>(kind)]; }

FaultKind find_fault_kind(std::string_view name) {
  std::vector<std::string_view> names;
  for (const FaultInfo& info : fault_kinds()) {
    if (info.name == name) return info.kind;
    names.push_back(info.name);
  }
  throw InputError(
      fmt::format("there is no fault {}; choose from {}", excerpt(name), fmt::join(names, ", ")));
}

void Fault::set(std::string_view key, const ParameterValue& value) {
  const FaultInfo& info = info_of(kind);
  if (info.settings.empty()) {
    throw InputError(fmt::format("{} has no settings, so no {}", info.name, excerpt(key)));
  }
  const Parameter& parameter = find_parameter(info.settings, key);
  settings[parameter.key] = parse_value(parameter, format_value(value));
}

double Fault::setting(std::string_view key) const {
  return std::get<double>(settings.at(std::string(key)));
}

Fault default_fault(FaultKind kind, double from, std::optional<double> to) {
  Fault fault{.kind = kind, .from = from, .to = to};
  for (const Parameter& setting : info_of(kind).settings) {
    fault.settings[setting.key] = setting.default_value;
  }
  return fault;
}

void check_fault(const Fault& fault) {
  const std::string& name = info_of(fault.kind).name;
  for (const double time : {fault.from, fault.to.value_or(0)}) {
    if (time >= 0 && time <= kLatestFaultTime) continue;
    throw InputError(fmt::format("{} takes times of 0 to {} s from the recording's start, not {}",
                                 name, kLatestFaultTime, time));
  }
  if (fault.to && *fault.to <= fault.from) {
    throw InputError(fmt::format("{} must end after it begins, not run from {} s to {} s", name,
                                 fault.from, *fault.to));
  }
  Fault checked = default_fault(fault.kind);
  for (const auto& [key, value] : fault.settings) checked.set(key, value);
  if (checked.settings != fault.settings) {
    throw InputError(fmt::format("a setting of {} is missing or of the wrong type", name));
  }
}

std::string fault_misfit(const Fault& fault, const Recording& recording) {
  const FaultTarget target = info_of(fault.kind).target;
  const AidingSamples& aiding = recording.aiding();
  if (target == FaultTarget::imu) {
    if (recording.imu().empty()) return "there is no IMU";
  } else if (fault.kind == FaultKind::attitude_drift) {
    if (aiding.attitude.empty()) return "there is no attitude sensor";
  } else if (fault.kind == FaultKind::height_scale) {
    if (aiding.altitude.empty() && aiding.range.empty())
      return "there is no barometer or range finder";
  } else if (!recording.has_images() &&
             (fault.kind != FaultKind::blackout || aiding.camera_poses.empty()) &&
             (fault.kind == FaultKind::blur || !recording.measurements(0))) {
    return "there are no images";
  }
  const Nanoseconds length = recording.frame_times().back() - recording.frame_times().front();
  if (from_seconds(fault.from) <= length) return {};
  return fmt::format("the last frame is at {:.2f} s", to_seconds(length));
}

Fault parse_fault(std::string_view text) {
  std::string_view range = take_until(text, ',');
  Fault fault = default_fault(find_fault_kind(take_until(range, '@')));
  fault.from = read_time(take_until(range, ':')).value_or(0);
  fault.to = read_time(trimmed(range));
  std::set<std::string_view> given;
  while (!text.empty()) {
    std::string_view value = take_until(text, ',');
    const std::string_view key = take_until(value, '=');
    fault.set(key, std::string(trimmed(value)));
    if (!given.insert(key).second) throw InputError(fmt::format("{} is given twice", key));
  }
  check_fault(fault);
  return fault;
}

std::string format_fault(const Fault& fault) {
  const FaultInfo& info = info_of(fault.kind);
  std::string text = fmt::format("{}@{}:", info.name, fault.from);
  if (fault.to) text += fmt::format("{}", *fault.to);
  for (const Parameter& setting : info.settings) {
    text += fmt::format(",{}={}", setting.key, fault.setting(setting.key));
  }
  return text;
}

std::string describe_fault(const Fault& fault) {
  const FaultInfo& info = info_of(fault.kind);
  std::string text = fmt::format("{} from {:g} s", info.label, fault.from);
  if (fault.to) text += fmt::format(" to {:g} s", *fault.to);
  const bool has_vector = std::ranges::any_of(info.settings, [&](const Parameter& setting) {
    return setting.min < 0 && fault.setting(setting.key) != 0;
  });
  // Of an offset, only what is in force: its signed components, or else its size.
  for (const Parameter& setting : info.settings) {
    if ((setting.min < 0) != has_vector) continue;
    text += fmt::format(", {} {:g}{}{}", setting.key, fault.setting(setting.key),
                        setting.unit.empty() ? "" : " ", setting.unit);
  }
  return text;
}

}  // namespace slamscope
