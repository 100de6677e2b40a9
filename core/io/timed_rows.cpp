#include "core/io/timed_rows.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/core.h>

#include "core/io/text.h"
#include "core/model/input_error.h"

namespace slamscope {
namespace {

std::size_t time_column(const TextTable& table) {
  const std::size_t named = table.header().time_column().value_or(0);
  return named < table.width() ? named : 0;
}

/// As a spreadsheet shows a long number: 1.40364E+18.
bool is_rounded(std::string_view stamp) {
  constexpr std::size_t kLongestRounded = 14;
  return stamp.find_first_of("eE") <= kLongestRounded;
}

/// A stamp that lost or gained a digit sorts to one end, years from the others.
void refuse_stray_time(const std::vector<TimedRow>& rows, const TextTable& table) {
  if (rows.size() < 3) return;
  constexpr Nanoseconds kDay = 86'400 * kSecond;
  const Nanoseconds span = rows.back().time - rows.front().time;
  const auto check = [&](const TimedRow& row, const TimedRow& neighbour) {
    const Nanoseconds gap = std::abs(row.time - neighbour.time);
    if (gap < kDay || gap / 100 < span - gap) return;
    throw InputError(
        table.file(), row.line,
        fmt::format("this row's time is {} days from all the others; correct it, or put # "
                    "before the row",
                    gap / kDay));
  };
  check(rows.front(), rows[1]);
  check(rows.back(), rows[rows.size() - 2]);
}

/// Rows in order of time, without the repeats.
std::vector<TimedRow> without_repeats(std::vector<TimedRow> rows, const TextTable& table,
                                      SharedTimes shared_times, std::vector<Warning>& warnings) {
  std::vector<TimedRow> kept;
  kept.reserve(rows.size());
  RowFlaw copies;
  RowFlaw conflicts;
  for (TimedRow& row : rows) {
    if (!kept.empty() && kept.back().time == row.time) {
      const Cells cells = table.row(row.index).cells;
      if (cells == table.row(kept.back().index).cells) {
        copies.add(row.line, row.time);
        continue;
      }
      if (shared_times != SharedTimes::expected) {
        conflicts.add(row.line, row.time);
        const std::string_view stamp = cells[time_column(table)];
        if (is_rounded(stamp) || conflicts.count() > rows.size() / 2 + 1) {
          throw InputError(
              table.file(), row.line,
              fmt::format("the time {} is that of line {} too: the stamps were rounded; use the "
                          "original file, or have the spreadsheet import this column as text",
                          excerpt(stamp), kept.back().line));
        }
        if (shared_times == SharedTimes::keep_first) continue;
      }
    }
    kept.push_back(std::move(row));
  }
  copies.report(table.file(), "repeated rows are left out", warnings);
  conflicts.report(table.file(),
                   shared_times == SharedTimes::keep_first
                       ? "rows that repeat a time with other values are left out"
                       : "rows repeat a time with other values, and are kept",
                   warnings);
  return kept;
}

}  // namespace

void RowFlaw::add(int line, std::optional<Nanoseconds> time) {
  if (count_++ > 0) return;
  line_ = line;
  time_ = time;
}

void RowFlaw::report(const std::filesystem::path& file, std::string_view what,
                     std::vector<Warning>& warnings) const {
  if (count_ == 0) return;
  const std::string amount = count_ == 1 ? "1 row" : fmt::format("{} rows, the first here", count_);
  warnings.push_back({at_location(file, line_, fmt::format("{} ({})", what, amount)), time_});
}

std::vector<std::size_t> columns_after_time(const TextTable& table, std::size_t count,
                                            std::string_view description) {
  const std::size_t first = time_column(table) + 1;
  table.require_width(first + count, description);
  std::vector<std::size_t> columns(count);
  std::iota(columns.begin(), columns.end(), first);
  return columns;
}

TimedRows read_timed_rows(const TextTable& table, const TimedLayout& layout,
                          std::vector<Warning>& warnings) {
  for (const std::size_t column : layout.columns) table.require_width(column + 1, "by the header");
  const std::size_t stamp_column = time_column(table);
  std::vector<TimedRow> read(table.size());
  std::vector<std::string_view> stamp_cells(table.size());
  std::vector<double> stamps;
  for (std::size_t i = 0; i < table.size(); ++i) {
    const TextTable::Row row = table.row(i);
    if (const double stamp = table.number(row, stamp_column); std::isfinite(stamp)) {
      stamps.push_back(stamp);
      stamp_cells[i] = row.cells[stamp_column];
    }
    read[i] = {.index = i, .line = row.line};
    read[i].values.reserve(layout.columns.size());
    for (const std::size_t column : layout.columns) {
      read[i].values.push_back(table.number(row, column));
    }
  }

  const auto [unit, guessed] = detect_time_unit(
      stamps, time_unit_named(table.header().unit(stamp_column)), layout.longest_step);
  if (guessed) {
    warnings.push_back({at_location(
        table.file(), 0,
        fmt::format("times are taken to be in {}, by their spacing; if they are not, give the unit "
                    "in the header, as in \"timestamp [s]\"",
                    name_of(unit)))});
  }

  std::vector<TimedRow> rows;
  RowFlaw missing;
  RowFlaw disordered;
  for (TimedRow& row : read) {
    const std::string_view cell = stamp_cells[row.index];
    const std::optional<Nanoseconds> time = parse_stamp(cell, unit);
    if (!time && !cell.empty()) {
      throw InputError(table.file(), row.line,
                       fmt::format("the time {} is out of range in {}, the unit of the other rows",
                                   excerpt(cell), name_of(unit)));
    }
    if (!time || !std::ranges::all_of(row.values, [](double x) { return std::isfinite(x); })) {
      missing.add(row.line, time);
      continue;
    }
    row.time = *time;
    if (!rows.empty() && row.time < rows.back().time) disordered.add(row.line, time);
    rows.push_back(std::move(row));
  }
  missing.report(table.file(), "rows with NaN or missing values are left out", warnings);
  disordered.report(table.file(), "rows out of order are sorted by time", warnings);
  std::ranges::stable_sort(rows, {}, &TimedRow::time);
  refuse_stray_time(rows, table);
  return {unit, without_repeats(std::move(rows), table, layout.shared_times, warnings)};
}

}  // namespace slamscope
