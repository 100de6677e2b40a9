#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace slamscope {

class YamlNode;

inline constexpr std::string_view kLessonPrefix = "lesson:";

/// What a menu needs of a lesson.
struct LessonEntry {
  std::string input;  ///< What opens it.
  std::string title;
  std::string summary;
};

/// The course, in its order.
std::vector<LessonEntry> built_in_lessons();

/// The file behind `lesson:NAME`. Throws InputError, with the names, if there is none.
YamlNode built_in_lesson(std::string_view input);

/// The YAML files in `folder`, in order of name, and none if it is missing. Scenarios and plain
/// sessions are left out. A broken file is listed by its name, with what is wrong as its summary.
std::vector<LessonEntry> lessons_in(const std::filesystem::path& folder);

}  // namespace slamscope
