#pragma once

#include <filesystem>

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

}  // namespace slamscope
