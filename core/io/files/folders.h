#pragma once

#include <filesystem>
#include <optional>
#include <vector>

// Readers look for their files through these, for which a zip file is a folder like any other.

namespace slamscope {

/// Absolute and without a closing slash, so that even "." has a name and a parent.
std::filesystem::path whole_path(const std::filesystem::path& path);

bool is_present(const std::filesystem::path& path);
bool is_folder(const std::filesystem::path& path);

/// In order of name, without hidden ones. None if `folder` cannot be listed.
std::vector<std::filesystem::path> subfolders(const std::filesystem::path& folder);
/// In no order, without hidden ones such as macOS's "._*". None if there is no such folder, and an
/// InputError if it cannot be listed.
std::vector<std::filesystem::path> files_in(const std::filesystem::path& folder);

std::optional<std::filesystem::path> first_existing(
    std::initializer_list<std::filesystem::path> paths);

/// By name, with "frame2" before "frame10".
bool in_natural_order(const std::filesystem::path& a, const std::filesystem::path& b);

}  // namespace slamscope
