#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

namespace slamscope {

/// Nothing, a text, a count or a measurement. A measurement that is not finite counts as nothing.
using TableCell = std::variant<std::monostate, std::string, std::int64_t, double>;

struct ResultTable {
  std::vector<std::string> columns;
  std::vector<std::vector<TableCell>> rows;
};

/// Measurements have nine significant digits.
std::string csv_cell(const TableCell& cell);
std::string csv_of(const ResultTable& table);

/// A measurement to three significant digits, or to its units if it has more before the point.
std::string short_number(double value);

/// A `tabular` that needs no package.
std::string latex_of(const ResultTable& table);

}  // namespace slamscope
