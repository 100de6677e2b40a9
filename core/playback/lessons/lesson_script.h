#pragma once

#include "core/playback/lessons/lesson.h"

namespace slamscope {

/// Follows the actions of a lesson's steps, from the session that the file begins with.
class LessonScript {
 public:
  /// `root` is the file that `session` was read from.
  LessonScript(Session session, const YamlNode& root);

  /// Lets go of what lasts for one step: the pointer, the selection and playing.
  void begin_step();
  /// Carries out the actions in a step or an exercise. Throws InputError, naming the line.
  LessonScene act(const YamlNode& actions);

 private:
  struct Member {
    RunSpec spec;
    bool shown = true;
  };

  void enlist(RunSpec run, const YamlNode& node);
  Member& member(const std::string& name, const YamlNode& node);
  void choose_runs(const YamlNode& actions);
  void change_runs(const YamlNode& actions);
  void point_at(const YamlNode& node);

  std::vector<Member> cast_;  ///< Every run so far. Its place here is its colour.
  LessonScene scene_;         ///< All but the runs.
};

}  // namespace slamscope
