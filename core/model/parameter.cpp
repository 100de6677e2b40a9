#include "core/model/parameter.h"

#include <algorithm>
#include <charconv>
#include <numeric>
#include <optional>

#include <fmt/format.h>

#include "core/model/input_error.h"

namespace slamscope {
namespace {

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

template <typename Number>
std::optional<ParameterValue> read_number(const Parameter& parameter, std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  Number number{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  const bool whole = error == std::errc() && end == text.data() + text.size();
  if (whole && number >= parameter.min && number <= parameter.max) return number;
  return std::nullopt;
}

std::optional<ParameterValue> read_switch(std::string_view text) {
  for (const std::string_view word : {"true", "True", "TRUE", "on", "yes", "1"}) {
    if (text == word) return true;
  }
  for (const std::string_view word : {"false", "False", "FALSE", "off", "no", "0"}) {
    if (text == word) return false;
  }
  return std::nullopt;
}

std::optional<ParameterValue> read_value(const Parameter& parameter, std::string_view text) {
  const ParameterValue& type = parameter.default_value;
  if (std::holds_alternative<bool>(type)) return read_switch(text);
  if (std::holds_alternative<int>(type)) return read_number<int>(parameter, text);
  if (std::holds_alternative<double>(type)) return read_number<double>(parameter, text);
  if (std::ranges::count(parameter.choices, text) == 0) return std::nullopt;
  return std::string(text);
}

}  // namespace

std::string format_value(const ParameterValue& value) {
  return std::visit([](const auto& held) { return fmt::format("{}", held); }, value);
}

ParameterValues defaults_given(std::span<const Parameter> parameters,
                               const ParameterValues& values) {
  ParameterValues defaults;
  for (const Parameter& parameter : parameters) {
    defaults.try_emplace(parameter.key, parameter.default_value);
    const auto chosen = values.find(parameter.key);
    if (chosen == values.end()) continue;
    const auto implied = parameter.implied_defaults.find(format_value(chosen->second));
    if (implied == parameter.implied_defaults.end()) continue;
    for (const auto& [key, value] : implied->second) defaults[key] = value;
  }
  return defaults;
}

std::string describe_range(const Parameter& parameter) {
  if (std::holds_alternative<bool>(parameter.default_value)) return "true or false";
  if (!parameter.choices.empty()) return fmt::format("{}", fmt::join(parameter.choices, " or "));
  return fmt::format("{} to {}", parameter.min, parameter.max);
}

ParameterValue parse_value(const Parameter& parameter, std::string_view text) {
  if (auto value = read_value(parameter, text)) return *std::move(value);
  const bool whole = std::holds_alternative<int>(parameter.default_value);
  throw InputError(fmt::format("{} cannot be '{}': it takes {}{}{}{}", parameter.key, text,
                               whole ? "a whole number from " : "", describe_range(parameter),
                               parameter.unit.empty() ? "" : " ", parameter.unit));
}

const Parameter& find_parameter(std::span<const Parameter> parameters, std::string_view key) {
  std::vector<std::string> keys;
  for (const Parameter& parameter : parameters) {
    if (parameter.key == key) return parameter;
    keys.push_back(parameter.key);
  }
  if (keys.empty()) throw InputError(fmt::format("unknown parameter '{}'", key));
  throw InputError(
      fmt::format("unknown parameter '{}'; the nearest is '{}'", key, nearest_name(keys, key)));
}

std::string nearest_name(std::span<const std::string> names, std::string_view word) {
  const auto nearest = std::ranges::min_element(
      names, {}, [&](const std::string& name) { return edit_distance(name, word); });
  return nearest == names.end() ? std::string() : *nearest;
}

}  // namespace slamscope
