#include <algorithm>
#include <charconv>
#include <cmath>

#include <fmt/format.h>

#include "core/io/text.h"
#include "core/io/yaml_file.h"
#include "core/model/input_error.h"

namespace slamscope {

void YamlNode::refuse(std::string_view cause) const {
  if (key_.empty()) throw InputError(*file_, line_, cause);
  throw InputError(*file_, line_, fmt::format("{}: {}", key_, cause));
}

void YamlNode::refuse_as_not(std::string_view expected) const {
  std::string found = "nothing";
  if (is_scalar()) found = excerpt(text_);
  if (is_list()) found = fmt::format("a list of {}", children_.size());
  if (is_map()) found = "keys and values";
  refuse(fmt::format("expected {}, found {}", expected, found));
}

const std::string& YamlNode::text() const {
  if (!is_scalar()) refuse_as_not("a single value");
  return text_;
}

double YamlNode::number() const {
  const std::optional<double> value = parse_number(trimmed(text_));
  if (!value || !std::isfinite(*value)) {
    refuse_as_not(text_.find(',') == std::string::npos ? "a number"
                                                       : "a number with a decimal point");
  }
  return *value;
}

double YamlNode::number_between(double low, double high) const {
  const double value = number();
  if (value < low || value > high) refuse_as_not(fmt::format("a number from {} to {}", low, high));
  return value;
}

std::int64_t YamlNode::integer() const {
  std::int64_t exact = 0;
  const char* end = text_.data() + text_.size();
  const auto [stop, error] = std::from_chars(text_.data(), end, exact);
  if (error == std::errc() && stop == end) return exact;
  const std::optional<double> value = parse_number(trimmed(text_));
  if (!value || *value != std::round(*value) || std::abs(*value) > 0x1p53) {
    refuse_as_not("a whole number");
  }
  return static_cast<std::int64_t>(*value);
}

std::int64_t YamlNode::integer_between(std::int64_t low, std::int64_t high) const {
  const std::int64_t value = integer();
  if (value < low || value > high) {
    refuse_as_not(fmt::format("a whole number from {} to {}", low, high));
  }
  return value;
}

bool YamlNode::boolean() const {
  const std::string word = lower_case(text_);
  if (word == "true" || word == "yes" || word == "on") return true;
  if (word == "false" || word == "no" || word == "off") return false;
  refuse_as_not("true or false");
}

std::vector<double> YamlNode::numbers(std::size_t count) const {
  if (count != 0 && (!is_list() || children_.size() != count)) {
    refuse_as_not(fmt::format("a list of {} numbers", count));
  }
  std::vector<double> values;
  for (const YamlNode& item : items()) values.push_back(item.number());
  return values;
}

const std::vector<YamlNode>& YamlNode::items() const {
  if (!is_list() && !is_null()) refuse_as_not("a list");
  return children_;
}

const std::vector<YamlNode>& YamlNode::entries() const {
  if (!is_map() && !is_null()) refuse_as_not("lines of the form \"key: value\"");
  return children_;
}

const YamlNode* YamlNode::find(std::string_view key) const {
  const auto found = std::ranges::find(entries(), key, &YamlNode::key_);
  return found == children_.end() ? nullptr : &*found;
}

const YamlNode* YamlNode::find_any(std::initializer_list<std::string_view> keys) const {
  for (const std::string_view key : keys) {
    if (const YamlNode* value = find(key)) return value;
  }
  return nullptr;
}

const YamlNode& YamlNode::at(std::string_view key) const {
  const YamlNode* value = find(key);
  if (value == nullptr) refuse(fmt::format("the key \"{}\" is missing", key));
  return *value;
}

double YamlNode::number_or(std::string_view key, double fallback) const {
  const YamlNode* value = find(key);
  return value == nullptr ? fallback : value->number();
}

void YamlNode::allow_only(std::initializer_list<std::string_view> keys) const {
  for (const YamlNode& entry : entries()) {
    if (std::ranges::find(keys, entry.key_) == keys.end()) {
      entry.refuse(fmt::format("unknown key; the keys here are {}", fmt::join(keys, ", ")));
    }
  }
}

void at_node(const YamlNode& node, const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    throw InputError(node.file(), node.line(), error.what());
  }
}

void check_version(const YamlNode& version, int newest) {
  if (version.integer() > newest) {
    version.refuse(fmt::format(
        "a newer slamscope wrote this file, in version {}; this one reads version {}, so update it",
        version.integer(), newest));
  }
  version.integer_between(1, newest);
}

}  // namespace slamscope
