#include "core/experiments/trials/measures.h"

#include <algorithm>
#include <limits>

#include <fmt/core.h>

#include "core/experiments/run_summary.h"

namespace slamscope {
namespace {

using Summary = const RunSummary&;
using Value = std::optional<double>;

constexpr std::string_view kMeanPrefix = "mean_";

Value ate_of(const std::optional<Accuracy>& accuracy) {
  return accuracy ? Value(accuracy->ate.rmse) : std::nullopt;
}

Value rpe_of(Summary s) {
  const auto& accuracy = s.evaluation.accuracy;
  if (!accuracy || accuracy->rpe.translation.count == 0) return std::nullopt;
  return accuracy->rpe.translation.rmse;
}

Value drift_of(Summary s) {
  const auto& accuracy = s.evaluation.accuracy;
  return accuracy && accuracy->drift ? Value(accuracy->drift->overall.percent) : std::nullopt;
}

/// A part of each frame's error, which is aligned on the first pose.
std::vector<double> errors_of(Summary s, double (*part)(const PoseError&)) {
  std::vector<double> errors;
  for (const FrameEvaluation& frame : s.evaluation.frames) {
    if (frame.error) errors.push_back(part(*frame.error));
  }
  return errors;
}

Value rmse_of(const std::vector<double>& errors) {
  return errors.empty() ? std::nullopt : Value(statistics_of(errors).rmse);
}

Value end_error_of(Summary s) {
  const auto errors = errors_of(s, [](const PoseError& e) { return e.position.norm(); });
  return errors.empty() ? std::nullopt : Value(errors.back());
}

Value height_error_of(Summary s) {
  return rmse_of(errors_of(s, [](const PoseError& e) { return e.position.z(); }));
}

Value yaw_error_of(Summary s) {
  return rmse_of(errors_of(s, [](const PoseError& e) { return e.orientation.z() / kDegree; }));
}

Value nis_of(Summary s) {
  return s.evaluation.nis ? Value(s.evaluation.nis->per_degree_of_freedom) : std::nullopt;
}

}  // namespace

std::span<const Measure> standard_measures() {
  static const std::vector<Measure> measures{
      {"ate_rmse", "ATE", "m", true, [](Summary s) { return ate_of(s.evaluation.accuracy); }},
      {"final_ate_rmse", "Final ATE", "m", true,
       [](Summary s) { return ate_of(s.final_accuracy); }},
      {"rpe_rmse", "RPE over 1 s", "m", true, rpe_of},
      {"end_error", "Error at the end", "m", true, end_error_of},
      {"height_rmse", "Error of height", "m", true, height_error_of},
      {"yaw_rmse_deg", "Error of yaw", "°", true, yaw_error_of},
      {"drift_percent", "Drift", "%", true, drift_of},
      {"map_rmse", "Error of the map", "m", true,
       [](Summary s) { return s.map_error ? Value(s.map_error->rmse) : std::nullopt; }},
      {"nees_position", "NEES of position", "", false,
       [](Summary s) { return s.evaluation.position_nees; }},
      {"nees_orientation", "NEES of orientation", "", false,
       [](Summary s) { return s.evaluation.orientation_nees; }},
      {"nis_per_dof", "NIS per degree of freedom", "", false, nis_of},
      {"coverage", "Share of frames with a pose", "", false,
       [](Summary s) { return s.evaluation.coverage; }},
      {"frames_lost", "Frames lost", "", false, [](Summary s) { return s.frames_lost; }},
      {"loops", "Loops closed", "", false, [](Summary s) { return s.loops; }},
      {std::string(kTimeMeasure), "Estimator's time a frame", "ms", false,
       [](Summary s) { return 1000 * s.estimator_seconds; }}};
  return measures;
}

const Measure& standard_measure(std::string_view key) {
  const auto found = std::ranges::find(standard_measures(), key, &Measure::key);
  if (found == standard_measures().end()) throw std::logic_error("no measure " + std::string(key));
  return *found;
}

Measure series_mean(const std::string& series) {
  return {.key = std::string(kMeanPrefix) + series,
          .label = "Mean of " + series,
          .of = [series](Summary s) {
            return s.means.contains(series) ? Value(s.means.at(series)) : std::nullopt;
          }};
}

Value RunResult::find(std::string_view key) const {
  const auto found = values.find(key);
  return found == values.end() ? std::nullopt : Value(found->second);
}

Value RunResult::score(const Measure& measure) const {
  if (measure.is_error && find("coverage") < 0.5) return std::numeric_limits<double>::infinity();
  return find(measure.key);
}

RunResult result_of(const RunSummary& summary) {
  RunResult result{.diverged = summary.diverged()};
  if (!summary.failures.empty()) {
    const auto& [frame, event, run] = summary.failures.front();
    result.failure = fmt::format("{} at frame {}: {}", event.title, frame, event.cause);
  }
  const auto take = [&](const Measure& measure) {
    const Value value = measure.of(summary);
    if (value && std::isfinite(*value)) result.values[measure.key] = *value;
  };
  std::ranges::for_each(standard_measures(), take);
  for (const auto& [series, mean] : summary.means) take(series_mean(series));
  return result;
}

std::vector<std::string> series_in(const RunResult& result) {
  std::vector<std::string> series;
  for (const auto& [key, value] : result.values) {
    if (key.starts_with(kMeanPrefix)) series.push_back(key.substr(kMeanPrefix.size()));
  }
  return series;
}

}  // namespace slamscope
