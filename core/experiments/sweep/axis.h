#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace slamscope {

/// The most runs in one sweep.
inline constexpr int kMaxSweepJobs = 100'000;

/// A parameter, and the values to give it.
struct SweepAxis {
  std::string key;
  std::vector<std::string> values;  ///< As text. None is repeated.

  bool operator==(const SweepAxis&) const = default;
};

struct AxisRange {
  double from = 0;
  double to = 1;
  int steps = 2;  ///< How many values, both ends included.
  bool logarithmic = false;
};

// All of these throw InputError.

SweepAxis listed_axis(const std::string& key, const std::vector<std::string>& values);
/// The values are rounded to a few digits, or to whole numbers for a count.
SweepAxis ranged_axis(const std::string& key, const AxisRange& range);
/// `values` is "A,B,C", "FROM:TO:STEPS" or "FROM:TO:STEPS:log".
SweepAxis parse_axis(const std::string& key, std::string_view values);

/// "N" stands for the seeds 1 to N. Others are given as "FIRST:LAST" or "A,B,C".
std::vector<std::uint64_t> parse_seeds(std::string_view text);

}  // namespace slamscope
