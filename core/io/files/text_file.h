#pragma once

#include <cstddef>
#include <filesystem>
#include <string>

namespace slamscope {

inline constexpr std::size_t kMebibyte = std::size_t{1} << 20;

[[noreturn]] void refuse_size(const std::filesystem::path& file, std::size_t max_bytes);

/// A text that changes whenever the file does.
std::string file_identity(const std::filesystem::path& file);

/// A file's bytes, also inside a zip. Throws InputError if it is missing, unreadable or larger than
/// `max_bytes`.
std::string read_file(const std::filesystem::path& file, std::size_t max_bytes);

/// A text file as UTF-8 with "\n" line ends and no byte-order mark. It may be stored as UTF-8,
/// UTF-16, UTF-32 or Windows-1252, with any system's line ends.
std::string read_text(const std::filesystem::path& file, std::size_t max_bytes);

}  // namespace slamscope
