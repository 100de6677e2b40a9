#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>
#include <string_view>

namespace slamscope {

/// "file:line: text", or "file: text" when `line` is 0.
std::string at_location(const std::filesystem::path& file, int line, std::string_view text);

/// Something the user gave cannot be used. The programs show the message and exit with status 2.
class InputError : public std::runtime_error {
 public:
  explicit InputError(const std::string& cause) : std::runtime_error(cause) {}
  InputError(const std::filesystem::path& file, int line, std::string_view cause)
      : std::runtime_error(at_location(file, line, cause)) {}
};

}  // namespace slamscope
