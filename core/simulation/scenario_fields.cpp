#include "core/simulation/scenario_fields.h"

#include <algorithm>

#include <fmt/format.h>

#include "core/model/parameter.h"

namespace slamscope {

void read_fields(const YamlNode& map, const Fields& fields) {
  for (const YamlNode& entry : map.entries()) {
    const auto field = std::ranges::find(fields, entry.key(), &Field::key);
    if (field == fields.end()) {
      std::vector<std::string> keys(fields.size());
      std::ranges::transform(fields, keys.begin(), &Field::key);
      entry.refuse(
          fmt::format("unknown key; the nearest is '{}'", nearest_name(keys, entry.key())));
    }
    field->read(entry);
  }
}

std::string write_fields(const Fields& fields) {
  std::string text;
  for (const Field& field : fields) {
    if (field.write) text += fmt::format("\n{}:{}", field.key, field.write());
  }
  return text;
}

std::string indented(std::string_view lines) {
  std::string text;
  for (const char c : lines) {
    text += c;
    if (c == '\n') text += "  ";
  }
  return text;
}

std::size_t read_choice(const YamlNode& node, std::span<const std::string> names) {
  const auto name = std::ranges::find(names, node.text());
  if (name == names.end()) {
    node.refuse(fmt::format("'{}' is not one of {}", node.text(), fmt::join(names, ", ")));
  }
  return static_cast<std::size_t>(name - names.begin());
}

Field number_field(std::string key, double& value, double low, double high) {
  return {std::move(key),
          [&value, low, high](const YamlNode& node) { value = node.number_between(low, high); },
          [&value] { return fmt::format(" {}", value); }};
}

Field flag_field(std::string key, bool& value) {
  return {std::move(key), [&value](const YamlNode& node) { value = node.boolean(); },
          [&value] { return fmt::format(" {}", value); }};
}

Field list_field(std::string key, std::span<double> values, double low, double high) {
  const auto read = [=](const YamlNode& node) {
    if (node.items().size() != values.size()) {
      node.refuse(fmt::format("expected a list of {} numbers", values.size()));
    }
    std::ranges::transform(node.items(), values.begin(),
                           [&](const YamlNode& item) { return item.number_between(low, high); });
  };
  return {std::move(key), read, [=] { return fmt::format(" [{}]", fmt::join(values, ", ")); }};
}

Field map_field(std::string key, const Fields& fields) {
  return {std::move(key), [=](const YamlNode& node) { read_fields(node, fields); },
          [=] { return indented(write_fields(fields)); }};
}

}  // namespace slamscope
