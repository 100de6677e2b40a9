#pragma once

#include <string>

namespace slamscope {

enum class Severity { info, warning, failure };

/// Something to mark on the timeline.
struct Event {
  Severity severity = Severity::info;
  std::string title;  ///< A few words, the same for all events of a kind: "Tracking lost".
  std::string cause;  ///< A sentence, with this case's numbers.
  bool closes_loop = false;
};

}  // namespace slamscope
