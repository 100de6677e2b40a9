#pragma once

#include <functional>
#include <span>

#include "core/io/text/yaml_file.h"
#include "core/simulation/scenarios/scenario.h"

namespace slamscope {

/// One key of a scenario file, tied to the variable that it sets, which must outlive it.
struct Field {
  std::string key;
  std::function<void(const YamlNode&)> read;
  std::function<std::string()> write;  ///< All that follows the colon. Null: left out.
};

using Fields = std::vector<Field>;

/// Refuses a key that is not among the fields. Fields that the map leaves out keep their values.
void read_fields(const YamlNode& map, const Fields& fields);

/// Every line has its line break in front.
std::string write_fields(const Fields& fields);
std::string indented(std::string_view lines);

/// The position of the node's text in `names`.
std::size_t read_choice(const YamlNode& node, std::span<const std::string> names);

Field number_field(std::string key, double& value, double low, double high);
Field flag_field(std::string key, bool& value);
Field list_field(std::string key, std::span<double> values, double low, double high);
Field map_field(std::string key, const Fields& fields);

template <typename Integer>
Field integer_field(std::string key, Integer& value, std::int64_t low, std::int64_t high) {
  return {std::move(key),
          [&value, low, high](const YamlNode& node) {
            value = static_cast<Integer>(node.integer_between(low, high));
          },
          [&value] { return " " + std::to_string(value); }};
}

/// `names` are in the enum's order.
template <typename Enum>
Field choice_field(std::string key, Enum& value, const std::vector<std::string>& names) {
  return {std::move(key),
          [&value, names](const YamlNode& n) { value = static_cast<Enum>(read_choice(n, names)); },
          [&value, names] { return " " + names.at(static_cast<std::size_t>(value)); }};
}

// The keys of a scenario file that describe its sensors.

Field cameras_field(std::vector<MountedCamera>& cameras);
Field imu_field(Scenario& scenario);
/// Barometer, range finder and attitude.
Fields aiding_fields(Scenario& scenario);

}  // namespace slamscope
