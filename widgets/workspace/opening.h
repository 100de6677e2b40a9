#pragma once

#include "core/playback/run_request.h"

namespace slamscope {

/// What the command line, a dialog or a drop asks to see.
struct OpenRequest {
  RunRequest runs;  ///< Without an input, the demo.
  std::optional<int> frame;
  bool play = false;
};

struct Opened {
  Session session;
  std::shared_ptr<const Dataset> dataset;
  std::filesystem::path file;  ///< The session file, if its runs were taken as they stand.
};

/// Reads the input and checks the runs, on any thread. Throws InputError.
Opened prepare(const OpenRequest& request);

}  // namespace slamscope
