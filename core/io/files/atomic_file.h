#pragma once

#include <filesystem>
#include <string_view>

namespace slamscope {

/// Replaces `file`, creating its folders if need be. After a crash or on a full disk, it holds
/// either all the old bytes or all the new. A link is followed, and permissions are kept.
/// Throws InputError if the place cannot be written to, and std::system_error if the disk fails.
void write_file_atomically(const std::filesystem::path& file, std::string_view bytes);

/// Creates `folder` and those above it. Throws InputError if that is not possible.
void create_folder(const std::filesystem::path& folder);

}  // namespace slamscope
