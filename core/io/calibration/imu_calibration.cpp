#include "core/io/calibration/imu_calibration.h"

#include <fmt/core.h>

#include "core/io/calibration/calibration.h"
#include "core/io/tables/table_header.h"
#include "core/io/text/text.h"

namespace slamscope {

ImuCalibration read_imu_calibration(const std::filesystem::path& file) {
  const YamlNode root = load_yaml(file);
  const YamlNode* nested = root.find("imu0");
  const YamlNode& map = nested != nullptr ? *nested : root;
  ImuCalibration imu{.rate_hz = rate_in(map)};
  // A file may be there only to state the units.
  const bool only_units =
      map.find_any({"gyroscope_unit", "accelerometer_unit"}) != nullptr &&
      map.find_any({"gyroscope_noise_density", "accelerometer_noise_density"}) == nullptr;
  const auto noise = [&](std::string_view key) { return map.at(key).number_between(0, 1e3); };
  if (!only_units) {
    imu.model = {.gyro_noise = noise("gyroscope_noise_density"),
                 .gyro_bias_walk = noise("gyroscope_random_walk"),
                 .accel_noise = noise("accelerometer_noise_density"),
                 .accel_bias_walk = noise("accelerometer_random_walk")};
  }
  // In a file that describes a camera too, the mounting is the camera's.
  const YamlNode* mounting =
      map.find_any({"intrinsics", "camera_matrix"}) == nullptr ? map.find("T_BS") : nullptr;
  if (mounting != nullptr) imu.body_from_imu = read_transform(*mounting);
  const auto unit = [&](std::string_view key, std::string_view si, std::string_view other) {
    const YamlNode* node = map.find(key);
    std::string name = node == nullptr ? "" : normal_unit(node->text());
    if (node != nullptr && name != si && name != other) {
      node->refuse(fmt::format("expected {} or {}, found {}", si, other, excerpt(node->text())));
    }
    return name;
  };
  imu.gyro_unit = unit("gyroscope_unit", "rad/s", "deg/s");
  imu.accel_unit = unit("accelerometer_unit", "m/s2", "g");
  return imu;
}

}  // namespace slamscope
