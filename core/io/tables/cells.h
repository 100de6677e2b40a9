#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace slamscope {

/// The cells of one line of a table, unquoted and trimmed. They point into the line.
using Cells = std::vector<std::string_view>;

/// The separator ' ' stands for any run of spaces and tabs.
Cells split_cells(std::string_view line, char separator);

/// The separator under which `lines` look most like a table of numbers.
char detect_separator(std::span<const std::string_view> lines);

/// How many cells there are up to the last one that is not empty.
std::size_t filled_width(const Cells& cells);

/// A number as a spreadsheet may spell it, with a decimal comma or a typographic minus, in the
/// spelling of parse_number().
std::string plain_number(std::string_view cell);

/// NaN for the usual marks of a missing value, and for an empty cell. Empty for other text.
std::optional<double> cell_number(std::string_view cell);

/// True for a cell that is not empty and that cell_number() can read.
bool holds_number(std::string_view cell);

/// True for an empty cell, "n/a" and the like, and a spreadsheet's errors such as "#DIV/0!".
bool marks_missing_value(std::string_view cell);

/// True if the first cell that is filled, or half of those, are numbers.
bool looks_like_row(const Cells& cells);

}  // namespace slamscope
