#pragma once

#include <string>
#include <vector>

namespace slamscope::cli {

/// Runs this program's command again in a new process, with `options` added, and returns what that
/// writes to standard output. Standard error is shared. Throws if it fails.
std::string repeat_command_with(const std::vector<std::string>& options);

}  // namespace slamscope::cli
