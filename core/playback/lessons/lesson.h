#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "core/playback/session.h"

namespace slamscope {

class YamlNode;

/// The parts of the window that a step can point at.
inline constexpr std::array<std::string_view, 7> kLessonPanels{
    "camera", "map", "parameters", "plots", "inspector", "timeline", "runs"};

/// All that is on show at one point of a lesson. It does not depend on the way there, so going
/// back is like going on.
struct LessonScene {
  Session session;
  std::optional<int> feature;  ///< The one selected, of the current run.
  bool play = false;
  std::string panel;      ///< One of kLessonPanels to draw the eye to, or empty.
  std::string tab;        ///< Of that panel, if one is named. It is open in the session's view.
  std::string parameter;  ///< The key of one to bring into sight, or empty.
  int line = 0;           ///< In the lesson's file.
};

/// Something for the student to try.
struct Exercise {
  std::string text;
  std::string answer;  ///< May be empty.
  /// The step's scene with the exercise done, unless there is only something to think about.
  std::optional<LessonScene> solved;
};

struct LessonStep {
  std::string title;
  std::string text;
  LessonScene scene;
  std::optional<Exercise> exercise;
};

/// A session file with a `lesson` section. All its texts are plain text.
struct Lesson {
  std::filesystem::path file;
  std::string title;
  std::string summary;
  std::vector<LessonStep> steps;  ///< Never empty. All are on one input.
};

/// Throws InputError, naming the line.
Lesson read_lesson(const YamlNode& root);

/// The lesson that a command line's INPUT stands for: `lesson:NAME`, or a session file that holds
/// one. Nothing for any other input. Throws InputError.
std::optional<Lesson> lesson_for(const std::string& input);

/// Throws InputError, naming the step's line, if a scene cannot be shown on `dataset`.
void check_lesson(const Lesson& lesson, const Dataset& dataset);

}  // namespace slamscope
