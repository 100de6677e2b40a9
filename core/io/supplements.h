#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <optional>
#include <string>

namespace slamscope {

inline constexpr std::array<std::string_view, 5> kTopicRoles{"camera", "right", "imu", "range",
                                                             "truth"};
/// In place of a topic, to leave a role unfilled.
inline constexpr std::string_view kNoTopic = "none";

inline constexpr double kLowestRateHz = 1e-3;
inline constexpr double kHighestRateHz = 1e5;

/// What a user adds to a recording that does not say everything itself. Empty fields add nothing.
struct Supplements {
  std::filesystem::path imu;                  ///< A table of IMU samples.
  std::filesystem::path imu_calibration;      ///< The IMU's noise and units.
  std::filesystem::path times;                ///< Of the frames of a video or a folder of images.
  std::optional<double> rate_hz;              ///< Likewise, if they are regular.
  std::map<std::string, std::string> topics;  ///< Of a bag, by role.

  // These take what a user has typed, and throw InputError.
  void set_topic(const std::string& role, const std::string& topic);
  void set_topic(const std::string& role_and_topic);
  void set_rate(std::string_view text);

  /// Takes over whatever `other` has.
  void add(const Supplements& other);

  bool operator==(const Supplements&) const = default;
};

}  // namespace slamscope
