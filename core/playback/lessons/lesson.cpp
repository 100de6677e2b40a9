#include "core/playback/lessons/lesson.h"

#include <fmt/core.h>

#include "core/io/text/yaml_file.h"
#include "core/model/input_error.h"
#include "core/playback/lessons/lesson_catalogue.h"
#include "core/playback/lessons/lesson_script.h"

namespace slamscope {
namespace {

/// Each step and each exercise holds a whole session.
constexpr std::size_t kMostSteps = 200;

std::string prose(const YamlNode& node) {
  std::string text = node.text();
  text.erase(text.find_last_not_of(" \n") + 1);
  if (text.empty()) node.refuse("expected some words, found none");
  return text;
}

std::string prose_or_nothing(const YamlNode& map, std::string_view key) {
  const YamlNode* node = map.find(key);
  return node != nullptr ? prose(*node) : "";
}

/// What it changes does not reach the later steps, so it works on a copy of the script.
Exercise read_exercise(const YamlNode& node, LessonScript script) {
  if (node.is_scalar()) return {.text = prose(node)};
  node.allow_only({"text", "answer", "add", "show", "current", "set", "faults", "frame", "play",
                   "feature", "view", "point_at"});
  Exercise exercise{prose(node.at("text")), prose_or_nothing(node, "answer")};
  const std::size_t texts = exercise.answer.empty() ? 1 : 2;
  if (node.entries().size() > texts) exercise.solved = script.act(node);
  return exercise;
}

LessonStep read_step(const YamlNode& node, LessonScript& script) {
  node.allow_only({"title", "text", "try", "add", "show", "current", "set", "faults", "frame",
                   "play", "feature", "view", "point_at"});
  script.begin_step();
  LessonStep step{prose_or_nothing(node, "title"), prose(node.at("text")), script.act(node)};
  if (const YamlNode* exercise = node.find("try")) {
    step.exercise = read_exercise(*exercise, script);
    const auto& solved = step.exercise->solved;
    if (solved && step.scene.parameter.empty()) step.scene.parameter = solved->parameter;
  }
  return step;
}

void check_scene(const LessonScene& scene, const Lesson& lesson, const Dataset& dataset) {
  try {
    for (const RunSpec& run : scene.session.runs) check_run(run, dataset);
    if (const int count = dataset.recording->frame_count(); scene.session.frame >= count) {
      throw InputError(fmt::format("there is no frame {}: {} has frames 0 to {}",
                                   scene.session.frame, dataset.name, count - 1));
    }
  } catch (const InputError& error) {
    throw InputError(lesson.file, scene.line, error.what());
  }
}

}  // namespace

Lesson read_lesson(const YamlNode& root) {
  LessonScript script(read_session(root), root);
  const YamlNode& section = root.at("lesson");
  section.allow_only({"title", "summary", "steps"});
  Lesson lesson{root.file(), prose(section.at("title")), prose_or_nothing(section, "summary")};
  const YamlNode& steps = section.at("steps");
  if (steps.items().empty() || steps.items().size() > kMostSteps) {
    steps.refuse(fmt::format("a lesson has from 1 to {} steps", kMostSteps));
  }
  for (const YamlNode& step : steps.items()) lesson.steps.push_back(read_step(step, script));
  return lesson;
}

std::optional<Lesson> lesson_for(const std::string& input) {
  if (input.starts_with(kLessonPrefix)) return read_lesson(built_in_lesson(input));
  if (!is_session_file(input)) return std::nullopt;
  const YamlNode root = load_yaml(input);
  return root.is_map() && root.find("lesson") != nullptr ? std::optional(read_lesson(root))
                                                         : std::nullopt;
}

void check_lesson(const Lesson& lesson, const Dataset& dataset) {
  for (const LessonStep& step : lesson.steps) {
    check_scene(step.scene, lesson, dataset);
    if (step.exercise && step.exercise->solved) {
      check_scene(*step.exercise->solved, lesson, dataset);
    }
  }
}

}  // namespace slamscope
