#pragma once

#include <filesystem>
#include <map>

#include "core/playback/input.h"

// Files that name an input hold its paths relative to themselves, so that both can move together.

namespace slamscope {

/// All its paths but the source, each with its key in a session file.
std::vector<std::pair<std::string_view, std::filesystem::path*>> named_files(InputSpec& input);

/// `path` as `file` should hold it.
std::filesystem::path stored_in(const std::filesystem::path& file,
                                const std::filesystem::path& path);
InputSpec stored_in(const std::filesystem::path& file, const InputSpec& input);

/// What a path that `file` holds stands for.
std::filesystem::path found_in(const std::filesystem::path& file,
                               const std::filesystem::path& path);
InputSpec found_in(const std::filesystem::path& file, const InputSpec& input);

/// The new place of each path that is gone.
using Moves = std::map<std::filesystem::path, std::filesystem::path>;

/// The bag of a trajectory that is named as BAG:TOPIC. Any other path stays as it is.
std::filesystem::path without_topic(const std::filesystem::path& path);

std::filesystem::path after_moves(const std::filesystem::path& path, const Moves& moves);
InputSpec after_moves(InputSpec input, const Moves& moves);

}  // namespace slamscope
