#include "core/model/input_error.h"

#include <fmt/core.h>

namespace slamscope {

std::string at_location(const std::filesystem::path& file, int line, std::string_view text) {
  if (line == 0) return fmt::format("{}: {}", file.string(), text);
  return fmt::format("{}:{}: {}", file.string(), line, text);
}

}  // namespace slamscope
