#pragma once

#include "core/playback/run_request.h"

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

/// Reads the input and checks the runs, on any thread. Throws InputError.
Opened prepare(const OpenRequest& request);

}  // namespace slamscope
