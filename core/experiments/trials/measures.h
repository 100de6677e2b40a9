#pragma once

#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace slamscope {

struct RunSummary;

/// One number that a finished run comes to.
struct Measure {
  std::string key;  ///< Its column in a sweep's tables.
  std::string label;
  std::string unit;
  bool is_error = false;  ///< Against the truth, so that a run can shrink it by giving up.
  std::function<std::optional<double>(const RunSummary&)> of;

  /// "ATE (m)".
  std::string title() const { return unit.empty() ? label : label + " (" + unit + ")"; }
};

/// The only measure that differs between equal runs.
inline constexpr std::string_view kTimeMeasure = "estimator_ms";

/// ATE is the first, and the time the last.
std::span<const Measure> standard_measures();
const Measure& standard_measure(std::string_view key);
/// The mean over the frames of a column of frames.csv.
Measure series_mean(const std::string& series);

/// What is kept of one of many runs.
struct RunResult {
  bool diverged = false;
  std::string failure;  ///< The first, with its frame and cause.
  /// By key: the finite standard measures, and the means of all series.
  std::map<std::string, double, std::less<>> values;

  std::optional<double> find(std::string_view key) const;
  /// For ranking. The errors of a run with a pose for under half its frames are infinite.
  std::optional<double> score(const Measure& measure) const;
};

RunResult result_of(const RunSummary& summary);
/// The series whose means it holds.
std::vector<std::string> series_in(const RunResult& result);

}  // namespace slamscope
