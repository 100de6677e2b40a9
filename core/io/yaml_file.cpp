#include "core/io/yaml_file.h"

#include <map>
#include <optional>
#include <sstream>

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include "core/io/text_file.h"
#include "core/model/input_error.h"

namespace slamscope {
namespace {

/// The usual causes cannot be seen in an editor.
std::string_view likely_remedy(std::string_view text) {
  if (text.find("\n\t") != std::string_view::npos) return "indent with spaces, not tabs";
  if (text.find("\xC2\xA0") != std::string_view::npos) {
    return "replace the no-break spaces, which come from a web page or word processor";
  }
  return "check the brackets, quotes and indentation up to here";
}

}  // namespace

/// Builds the tree from the parser's events, so that limits apply before memory is spent.
class YamlBuilder final : public YAML::EventHandler {
 public:
  explicit YamlBuilder(const std::filesystem::path& file) {
    root_.file_ = std::make_shared<const std::filesystem::path>(file);
  }

  YamlNode take_root() { return std::move(root_); }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    add(make(Kind::null, mark), anchor);
  }
  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& value) override {
    YamlNode node = make(Kind::scalar, mark);
    node.text_ = value;
    add(std::move(node), anchor);
  }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const YamlNode here = make(Kind::null, mark);
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end()) here.refuse("an alias stands inside the value that it names");
    count_copy(found->second, open_.size(), here);
    add(found->second, YAML::NullAnchor);
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open_.push_back({make(Kind::list, mark), anchor});
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open_.push_back({make(Kind::map, mark), anchor});
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

 private:
  using Kind = YamlNode::Kind;
  static constexpr std::size_t kMaxDepth = 64;
  static constexpr std::size_t kMaxValues = 200'000;
  /// Long text counts as several values, since every copy of it takes memory.
  static constexpr std::size_t kBytesPerValue = 256;

  /// A list or map whose end has not been read yet.
  struct Open {
    YamlNode node;
    YAML::anchor_t anchor = YAML::NullAnchor;
    std::optional<YamlNode> key;  ///< Waiting for its value.
    std::map<std::string, int> key_lines;
  };

  YamlNode make(Kind kind, const YAML::Mark& mark) {
    YamlNode node;
    node.kind_ = kind;
    node.file_ = root_.file_;
    node.line_ = mark.line + 1;
    count_copy(node, open_.size(), node);
    return node;
  }

  void count_copy(const YamlNode& node, std::size_t depth, const YamlNode& here) {
    if (depth > kMaxDepth) here.refuse(fmt::format("nested over {} levels deep", kMaxDepth));
    values_ += 1 + (node.text_.size() + node.key_.size()) / kBytesPerValue;
    if (values_ > kMaxValues) {
      here.refuse(fmt::format("over {} values, with aliases expanded", kMaxValues));
    }
    for (const YamlNode& child : node.children_) count_copy(child, depth + 1, here);
  }

  void close() {
    Open closed = std::move(open_.back());
    open_.pop_back();
    merge_defaults(closed);
    add(std::move(closed.node), closed.anchor);
  }

  /// "<<: *defaults" brings in the keys that the map does not have itself.
  static void merge_defaults(Open& map) {
    if (!map.key_lines.contains("<<")) return;
    const YamlNode defaults = map.node.at("<<");
    std::erase_if(map.node.children_, [](const YamlNode& entry) { return entry.key_ == "<<"; });
    for (const YamlNode& entry : defaults.entries()) {
      if (!map.key_lines.contains(entry.key_)) map.node.children_.push_back(entry);
    }
  }

  static void name(YamlNode& node, const std::string& key) {
    node.key_ = key;
    if (!node.is_list()) return;
    for (YamlNode& item : node.children_) name(item, key.substr(0, kBytesPerValue));
  }

  void add(YamlNode node, YAML::anchor_t anchor) {
    if (anchor != YAML::NullAnchor) {
      count_copy(node, 0, node);
      anchors_[anchor] = node;
    }
    if (open_.empty()) {
      if (node.is_null()) return;
      if (!root_.is_null()) node.refuse("a second document starts here; keep one to a file");
      root_ = std::move(node);
      return;
    }
    Open& parent = open_.back();
    if (parent.node.is_map() && !parent.key) {
      const auto [first, is_new] = parent.key_lines.emplace(node.text(), node.line_);
      if (!is_new) {
        node.refuse(fmt::format("{}: this key is on line {} too", node.text_, first->second));
      }
      parent.key = std::move(node);
      return;
    }
    if (parent.key) {
      name(node, parent.key->text_);
      node.line_ = parent.key->line_;
      parent.key.reset();
    }
    parent.node.children_.push_back(std::move(node));
  }

  YamlNode root_;
  std::vector<Open> open_;
  std::map<YAML::anchor_t, YamlNode> anchors_;
  std::size_t values_ = 0;
};

YamlNode parse_yaml(std::string_view text, const std::filesystem::path& name) {
  std::string standard(text);
  // OpenCV's first line is not valid YAML.
  if (standard.starts_with("%YAML:")) standard[0] = '#';
  std::istringstream stream(standard);
  YamlBuilder builder(name);
  try {
    YAML::Parser parser(stream);
    while (parser.HandleNextDocument(builder)) {
    }
  } catch (const YAML::Exception& error) {
    throw InputError(name, error.mark.line + 1,
                     fmt::format("not valid YAML ({}); {}", error.msg, likely_remedy(text)));
  }
  return builder.take_root();
}

YamlNode load_yaml(const std::filesystem::path& file) {
  return parse_yaml(read_text(file, 4 * kMebibyte), file);
}

std::string yaml_quoted(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') quoted += '\\';
    const auto byte = static_cast<unsigned char>(c);
    if (byte < ' ' || byte == 0x7F) {
      quoted += fmt::format("\\x{:02X}", byte);
    } else {
      quoted += c;
    }
  }
  return quoted + '"';
}

}  // namespace slamscope
