#pragma once

#include "core/playback/requests/moved_files.h"

namespace slamscope {

struct Lesson;

/// What the command line, a dialog or a drop asks to see.
struct OpenRequest {
  RunRequest runs;  ///< Without an input, the demo.
  std::optional<int> frame;
  bool play = false;
  std::optional<int> step;  ///< Of a lesson, counted from 1.
};

struct Opened {
  Session session;
  std::shared_ptr<const Dataset> dataset;
  std::filesystem::path file;  ///< The session file, if its runs were taken as they stand.
  std::shared_ptr<const Lesson> lesson;  ///< Null for any other input.
  int step = 0;  ///< The one of the lesson that `session` is of, counted from 0.
};

/// An input that need not be read again.
struct ReadInput {
  InputSpec input;
  std::shared_ptr<const Dataset> dataset;
};

/// Reads the input and checks the runs, on any thread. Throws InputError.
Opened prepare(const OpenRequest& request, const Moves& moves = {}, const ReadInput& read = {});

/// The lesson that `request` names, on its recording's new place. Null if it is none. Throws
/// InputError.
std::shared_ptr<const Lesson> moved_lesson(const RunRequest& request, const Moves& moves);

/// What a session or a lesson names in vain, the recording first. Throws InputError.
std::vector<MissingFile> files_to_find(const RunRequest& request, const Moves& moves);

}  // namespace slamscope
