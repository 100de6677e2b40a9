#include "core/simulation/fault.h"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "core/io/text.h"
#include "core/model/input_error.h"
#include "core/model/recording.h"

namespace slamscope {
namespace {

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
