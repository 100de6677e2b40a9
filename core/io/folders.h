#pragma once

#include <filesystem>
#include <optional>
#include <vector>

namespace slamscope {

/// Absolute and without a closing slash, so that even "." has a name and a parent.
std::filesystem::path whole_path(const std::filesystem::path& path);

/// In order of name, without hidden ones. None if `folder` cannot be listed.
std::vector<std::filesystem::path> subfolders(const std::filesystem::path& folder);

std::optional<std::filesystem::path> first_existing(
    std::initializer_list<std::filesystem::path> paths);

}  // namespace slamscope
