#include <algorithm>

#include <fmt/format.h>

#include "core/io/text.h"
#include "core/model/input_error.h"
#include "core/simulation/fault.h"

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

}  // namespace slamscope
