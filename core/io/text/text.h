#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace slamscope {

/// Without the spaces, no-break spaces and tabs at its ends.
std::string_view trimmed(std::string_view text);

/// Changes ASCII letters only, whatever the locale.
std::string lower_case(std::string_view text);

/// In quotes and cut short, for a message.
std::string excerpt(std::string_view text);

/// The whole of `text` as a number with a decimal point. It may be NaN or infinite.
std::optional<double> parse_number(std::string_view text);

/// Without their "\n".
std::vector<std::string_view> lines_of(std::string_view text);

}  // namespace slamscope
