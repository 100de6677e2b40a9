#include "core/io/tables/table_header.h"

#include <algorithm>
#include <array>
#include <utility>

#include "core/io/text/text.h"

namespace slamscope {

Cells TableHeader::split(std::string_view line, char separator) {
  line = trimmed(line);
  line.remove_prefix(std::min(line.size(), line.find_first_not_of("#%/")));
  Cells cells;
  bool in_brackets = false;
  for (const std::string_view cell : split_cells(line, separator)) {
    const bool opens = cell.starts_with('[') || cell.starts_with('(');
    if (separator == ' ' && !cells.empty() && (in_brackets || opens)) {
      cells.back() = {cells.back().begin(), cell.end()};
    } else {
      cells.push_back(cell);
    }
    const std::size_t bracket = cells.back().find_last_of("[]()");
    in_brackets = bracket != std::string_view::npos &&
                  (cells.back()[bracket] == '[' || cells.back()[bracket] == '(');
  }
  return cells;
}

void TableHeader::add(const Cells& cells) {
  for (std::size_t column = 0; column < cells.size(); ++column) {
    const std::string_view cell = cells[column];
    const std::size_t bracket = cell.find_first_of("[(");
    Label label{.column = column, .name = lower_case(cell.substr(0, bracket))};
    std::erase_if(label.name, [](char c) { return (c < 'a' || c > 'z') && (c < '0' || c > '9'); });
    if (bracket != std::string_view::npos) label.unit = normal_unit(cell.substr(bracket));
    labels_.push_back(std::move(label));
  }
}

std::optional<std::size_t> TableHeader::find(std::string_view names) const {
  for (const std::string_view name : split_cells(names, ' ')) {
    const auto label = std::ranges::find(labels_, name, &Label::name);
    if (label != labels_.end()) return label->column;
  }
  return std::nullopt;
}

std::vector<std::size_t> TableHeader::find_all(
    std::initializer_list<std::string_view> names) const {
  std::vector<std::size_t> columns;
  for (const std::string_view name : names) {
    const auto column = find(name);
    if (!column) return {};
    columns.push_back(*column);
  }
  return columns;
}

std::optional<std::size_t> TableHeader::time_column() const {
  return find("timestamp timestampns timestamps fieldheaderstamp stamp time timens times t");
}

std::string TableHeader::unit(std::size_t column) const {
  for (const Label& label : labels_) {
    if (label.column == column && !label.unit.empty()) return label.unit;
  }
  return {};
}

std::string normal_unit(std::string_view unit) {
  using Spelling = std::pair<std::string_view, std::string_view>;
  constexpr auto kSpellings = std::to_array<Spelling>({
      {"°", "deg"},       {"º", "deg"},     {"degrees", "deg"}, {"degree", "deg"}, {"dps", "deg/s"},
      {"radians", "rad"}, {"seconds", "s"}, {"sec", "s"},       {"µ", "u"},        {"μ", "u"},
      {"²", "2"},         {"¹", "1"},       {"⁻", "-"},         {"·", ""},         {"s-1", "/s"},
      {"s-2", "/s2"},     {"/s/s", "/s2"},  {"s1", "/s"},       {"ms2", "m/s2"},
  });
  std::string text = lower_case(unit);
  std::erase_if(text,
                [](char c) { return std::string_view("[]() ^*").find(c) != std::string::npos; });
  for (const auto& [from, to] : kSpellings) {
    const std::size_t at = text.find(from);
    if (at != std::string::npos) text.replace(at, from.size(), to);
  }
  return text;
}

}  // namespace slamscope
