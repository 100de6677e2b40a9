#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace slamscope {

/// A value in a YAML file, which knows where it stands. Asking it for what it is not throws an
/// InputError that names the file, the line and the key.
class YamlNode {
 public:
  bool is_null() const { return kind_ == Kind::null; }
  bool is_scalar() const { return kind_ == Kind::scalar; }
  bool is_list() const { return kind_ == Kind::list; }
  bool is_map() const { return kind_ == Kind::map; }

  const std::filesystem::path& file() const { return *file_; }
  int line() const { return line_; }
  /// The key that this value stands under. A list's items have the list's key.
  const std::string& key() const { return key_; }

  const std::string& text() const;
  /// Always finite.
  double number() const;
  double number_between(double low, double high) const;
  std::int64_t integer() const;
  std::int64_t integer_between(std::int64_t low, std::int64_t high) const;
  bool boolean() const;
  /// A list of numbers, which must have `count` of them unless that is 0.
  std::vector<double> numbers(std::size_t count = 0) const;

  /// A list's items. Null counts as an empty list.
  const std::vector<YamlNode>& items() const;
  /// A map's values in the file's order, each with its key(). Null counts as an empty map.
  const std::vector<YamlNode>& entries() const;
  /// Null if the map lacks the key.
  const YamlNode* find(std::string_view key) const;
  /// The first of `keys` that the map has, or null.
  const YamlNode* find_any(std::initializer_list<std::string_view> keys) const;
  const YamlNode& at(std::string_view key) const;
  double number_or(std::string_view key, double fallback) const;
  /// Refuses any other key in this map, so that a misspelt one is not ignored.
  void allow_only(std::initializer_list<std::string_view> keys) const;

  /// Throws an InputError: "file:line: key: cause".
  [[noreturn]] void refuse(std::string_view cause) const;

 private:
  friend class YamlBuilder;
  enum class Kind { null, scalar, list, map };

  [[noreturn]] void refuse_as_not(std::string_view expected) const;

  Kind kind_ = Kind::null;
  std::shared_ptr<const std::filesystem::path> file_;
  int line_ = 0;
  std::string key_;
  std::string text_;
  std::vector<YamlNode> children_;
};

/// Does `action`, and gives an InputError that it throws the file and line of `node`.
void at_node(const YamlNode& node, const std::function<void()>& action);

/// Refuses a file's `version` unless it is from 1 to `newest`.
void check_version(const YamlNode& version, int newest);

/// Reads a file in any encoding that read_text() knows, OpenCV's dialect included. Refuses repeated
/// keys, over 4 MiB, over 64 levels, and over 200,000 values once aliases are expanded.
YamlNode load_yaml(const std::filesystem::path& file);

/// The same for UTF-8 text in memory. Messages call it `name`.
YamlNode parse_yaml(std::string_view text, const std::filesystem::path& name);

/// `text` as a double-quoted scalar, which reads back the same whatever it holds.
std::string yaml_quoted(std::string_view text);

}  // namespace slamscope
