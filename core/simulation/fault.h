#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/parameter.h"

namespace slamscope {

class Recording;

enum class FaultKind {
  heavy_tails,
  coloured_noise,
  pixel_bias,
  false_matches,
  accel_bias,
  gyro_bias,
  blur,
  blackout,
  attitude_drift,
  height_scale,
};

/// What a fault spoils.
enum class FaultTarget {
  features,  ///< The front end's result, so the front end does not run again.
  imu,
  images,
  aiding,  ///< Attitude, barometer and range finder.
};

/// The one declaration of a kind. Dialog, flags, files, validation and docs derive from it.
struct FaultInfo {
  FaultKind kind{};
  FaultTarget target{};
  std::string name;                 ///< In flags and files: "accel-bias".
  std::string label;                ///< For people: "Accelerometer bias jump".
  std::string help;                 ///< One sentence.
  std::vector<Parameter> settings;  ///< All are real numbers.
};

/// In the order of FaultKind.
std::span<const FaultInfo> fault_kinds();
const FaultInfo& info_of(FaultKind kind);
/// Throws InputError, listing the names, if there is no such kind.
FaultKind find_fault_kind(std::string_view name);

/// The latest that a fault can begin or end, in seconds.
inline constexpr double kLatestFaultTime = 1e6;

/// Something that goes wrong with the sensors for a while. Start from default_fault.
struct Fault {
  FaultKind kind{};
  double from = 0;           ///< In seconds from the recording's first frame, included.
  std::optional<double> to;  ///< Not included. Without it, to the end.
  ParameterValues settings;  ///< Every setting of its kind.

  /// Throws InputError for an unknown key or a value out of range. A value may be given as text.
  void set(std::string_view key, const ParameterValue& value);
  double setting(std::string_view key) const;

  bool operator==(const Fault&) const = default;
};

/// With the default settings.
Fault default_fault(FaultKind kind, double from = 0, std::optional<double> to = std::nullopt);

/// Throws InputError if the time range or a setting is not valid.
void check_fault(const Fault& fault);

/// Why `fault` would have no effect on `recording`, in words: "there is no IMU". Empty if it fits.
std::string fault_misfit(const Fault& fault, const Recording& recording);

/// Reads "KIND@FROM:TO,KEY=VALUE,...", of which only KIND is needed. Throws InputError.
Fault parse_fault(std::string_view text);
/// Text that parse_fault reads back to the same fault.
std::string format_fault(const Fault& fault);
/// For people: "Blur from 3 s to 5 s, sigma 4 px".
std::string describe_fault(const Fault& fault);

}  // namespace slamscope
