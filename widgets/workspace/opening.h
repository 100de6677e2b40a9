#pragma once

#include "core/playback/run_request.h"

namespace slamscope {

inline constexpr const char* kDemoInput = "sim:demo";

/// What the command line, a dialog or a drop asks to see.
struct OpenRequest {
  RunRequest runs{.input = kDemoInput};
  std::optional<int> frame;
  bool play = false;
};

struct Opened {
  Session session;
  std::shared_ptr<const Dataset> dataset;
};

/// Reads the input and checks the runs, on any thread. If no estimator is named and the usual one
/// does not fit the recording, another is taken. Throws InputError.
Opened prepare(const OpenRequest& request);

}  // namespace slamscope
