#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/tables/cells.h"

namespace slamscope {

/// The names and units of a table's columns, from the lines above its data.
class TableHeader {
 public:
  /// Splits a line that may be a header. A unit in brackets stays with its name.
  static Cells split(std::string_view line, char separator);

  /// Takes in one line: of names, of units, or of both.
  void add(const Cells& cells);

  /// The first column with one of these names, which are in lower case and separated by spaces.
  /// Only the letters and digits of a column's name count: "p_RS_R_x [m]" is "prsrx".
  std::optional<std::size_t> find(std::string_view names) const;

  /// One column for each entry of `names`, or none if any is missing.
  std::vector<std::size_t> find_all(std::initializer_list<std::string_view> names) const;

  std::optional<std::size_t> time_column() const;

  /// What stands in brackets after the name, as normal_unit() spells it. Empty if nothing does.
  std::string unit(std::size_t column) const;

 private:
  struct Label {
    std::size_t column = 0;
    std::string name;
    std::string unit;
  };

  std::vector<Label> labels_;
};

/// One spelling for the many of a unit: "m s^-2" and "m/s²" are "m/s2"; "°/sec" is "deg/s".
std::string normal_unit(std::string_view unit);

}  // namespace slamscope
