#include "core/io/tables/result_table.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "core/io/text/text_escapes.h"

namespace slamscope {
namespace {

using CellWriter = std::string (*)(const TableCell&);

std::string joined(const std::vector<TableCell>& row, CellWriter write, std::string_view between) {
  std::vector<std::string> cells(row.size());
  std::ranges::transform(row, cells.begin(), write);
  return fmt::to_string(fmt::join(cells, between));
}

/// A name that is safe as it stands gets no quotes, which simple scripts would trip over.
std::string csv_heading(const TableCell& cell) {
  const auto& name = std::get<std::string>(cell);
  const bool plain = name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_.") == name.npos;
  return plain ? name : csv_text(name);
}

std::string latex_cell(const TableCell& cell) {
  if (const auto* text = std::get_if<std::string>(&cell)) return latex_text(*text);
  if (const auto* count = std::get_if<std::int64_t>(&cell)) return fmt::format("${}$", *count);
  const auto* value = std::get_if<double>(&cell);
  if (value == nullptr || !std::isfinite(*value)) return "--";
  const std::string number = short_number(*value);
  const std::size_t mark = number.find('e');
  if (mark == std::string::npos) return '$' + number + '$';
  return fmt::format("${} \\times 10^{{{}}}$", number.substr(0, mark),
                     std::stoi(number.substr(mark + 1)));
}

}  // namespace

std::string csv_cell(const TableCell& cell) {
  if (const auto* text = std::get_if<std::string>(&cell)) return csv_text(*text);
  if (const auto* count = std::get_if<std::int64_t>(&cell)) return fmt::to_string(*count);
  const auto* value = std::get_if<double>(&cell);
  return value != nullptr && std::isfinite(*value) ? fmt::format("{:.9g}", *value) : "";
}

std::string csv_of(const ResultTable& table) {
  std::string text = joined({table.columns.begin(), table.columns.end()}, csv_heading, ",") + '\n';
  for (const auto& row : table.rows) text += joined(row, csv_cell, ",") + '\n';
  return text;
}

std::string short_number(double value) {
  const double size = std::abs(value);
  if (value == std::round(value) && size < 1e6) return fmt::format("{:.0f}", value);
  if (!std::isfinite(value) || size >= 1e6 || size < 1e-4) return fmt::format("{:.2e}", value);
  return fmt::format("{:.{}f}", value,
                     std::max(0, 2 - static_cast<int>(std::floor(std::log10(size)))));
}

std::string latex_of(const ResultTable& table) {
  std::string alignment;
  for (std::size_t column = 0; column < table.columns.size(); ++column) {
    const bool has_text = std::ranges::any_of(table.rows, [column](const auto& row) {
      return column < row.size() && std::holds_alternative<std::string>(row[column]);
    });
    alignment += has_text ? 'l' : 'r';
  }
  std::string text =
      fmt::format("\\begin{{tabular}}{{{}}}\n\\hline\n{} \\\\\n\\hline\n", alignment,
                  joined({table.columns.begin(), table.columns.end()}, latex_cell, " & "));
  for (const auto& row : table.rows) text += joined(row, latex_cell, " & ") + " \\\\\n";
  return text + "\\hline\n\\end{tabular}\n";
}

}  // namespace slamscope
