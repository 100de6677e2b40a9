#include "core/playback/lessons/lesson_catalogue.h"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "core/io/text/text.h"
#include "core/io/text/yaml_file.h"
#include "core/model/input_error.h"

namespace slamscope {
namespace {

namespace fs = std::filesystem;

struct BuiltIn {
  std::string_view stem;  ///< "01-dead-reckoning": the number only gives the order.
  std::string_view yaml;

  std::string input() const {
    return fmt::format("{}{}", kLessonPrefix, stem.substr(stem.find('-') + 1));
  }
};

constexpr std::array kBuiltIns{
#include "built_in_lessons.inc"
};

LessonEntry entry_of(const std::string& input, const YamlNode& section) {
  const YamlNode* summary = section.find("summary");
  return {input, section.at("title").text(), summary != nullptr ? summary->text() : ""};
}

}  // namespace

std::vector<LessonEntry> built_in_lessons() {
  std::vector<LessonEntry> entries;
  for (const BuiltIn& lesson : kBuiltIns) {
    const YamlNode root = parse_yaml(lesson.yaml, lesson.input());
    entries.push_back(entry_of(lesson.input(), root.at("lesson")));
  }
  return entries;
}

YamlNode built_in_lesson(std::string_view input) {
  std::vector<std::string> inputs;
  for (const BuiltIn& lesson : kBuiltIns) {
    if (lesson.input() == input) return parse_yaml(lesson.yaml, input);
    inputs.push_back(lesson.input());
  }
  throw InputError(
      fmt::format("there is no {}; choose from {}", excerpt(input), fmt::join(inputs, ", ")));
}

std::vector<LessonEntry> lessons_in(const fs::path& folder) {
  std::vector<LessonEntry> entries;
  std::error_code unreadable;
  for (const fs::directory_entry& file : fs::directory_iterator(folder, unreadable)) {
    const std::string extension = lower_case(file.path().extension().string());
    if ((extension != ".yaml" && extension != ".yml") || !file.is_regular_file(unreadable))
      continue;
    try {
      const YamlNode root = load_yaml(file.path());
      if (const YamlNode* section = root.find("lesson")) {
        entries.push_back(entry_of(file.path(), *section));
      }
    } catch (const InputError& error) {
      entries.push_back({file.path(), file.path().filename(), error.what()});
    }
  }
  std::ranges::sort(entries, {}, &LessonEntry::input);
  return entries;
}

}  // namespace slamscope
