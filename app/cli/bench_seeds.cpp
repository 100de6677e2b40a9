#include <fmt/format.h>

#include "app/cli/commands.h"
#include "app/cli/terminal.h"
#include "core/evaluation/consistency.h"
#include "core/experiments/monte_carlo.h"

namespace slamscope::cli {
namespace {

struct Column {
  std::string title;
  int decimals = 2;
  std::function<std::optional<double>(const RunSummary&)> measure;
};

std::optional<double> ate_of(const std::optional<Accuracy>& accuracy) {
  return accuracy ? std::optional(accuracy->ate.rmse) : std::nullopt;
}

/// The root mean square of a part of the errors that are aligned on the first pose.
std::optional<double> rmse_of(const RunSummary& summary, double (*part)(const PoseError&)) {
  std::vector<double> errors;
  for (const FrameEvaluation& frame : summary.evaluation.frames) {
    if (frame.error) errors.push_back(part(*frame.error));
  }
  return errors.empty() ? std::nullopt : std::optional(statistics_of(errors).rmse);
}

std::vector<Column> columns_with(const std::vector<std::string>& series) {
  using Summary = const RunSummary&;
  std::vector<Column> columns{
      {"ATE (m)", 4, [](Summary s) { return ate_of(s.evaluation.accuracy); }},
      {"final", 4, [](Summary s) { return ate_of(s.final_accuracy); }},
      {"z (m)", 3,
       [](Summary s) { return rmse_of(s, [](const PoseError& e) { return e.position.z(); }); }},
      {"yaw (°)", 2,
       [](Summary s) {
         return rmse_of(s, [](const PoseError& e) { return e.orientation.z() / kDegree; });
       }},
      {"NEES pos", 2, [](Summary s) { return s.evaluation.position_nees; }},
      {"NEES rot", 2, [](Summary s) { return s.evaluation.orientation_nees; }},
      {"NIS/dof", 2,
       [](Summary s) {
         return s.evaluation.nis ? std::optional(s.evaluation.nis->per_degree_of_freedom)
                                 : std::nullopt;
       }},
      {"coverage", 2, [](Summary s) { return s.evaluation.coverage; }},
      {"loops", 2, [](Summary s) {
         return s.events.contains("Loop closed") ? s.events.at("Loop closed") : 0;
       }}};
  for (const std::string& key : series) {
    columns.push_back({key, 3, [key](Summary s) {
                         return s.means.contains(key) ? std::optional(s.means.at(key))
                                                      : std::nullopt;
                       }});
  }
  return columns;
}

void print_trials(const std::vector<Trial>& trials, const std::vector<Column>& columns) {
  Table rows{{"seed"}};
  int diverged = 0;
  for (const auto& [seed, summary] : trials) {
    rows.push_back({std::to_string(seed)});
    for (const Column& column : columns)
      rows.back().push_back(figure(column.measure(summary), column.decimals));
    if (!summary.diverged()) continue;
    rows.back().emplace_back("diverged");
    ++diverged;
  }
  Table totals{{"mean"}, {"± 95 %"}, {"median"}, {"max"}};
  for (const Column& column : columns) {
    rows.front().push_back(fmt::format("{:>8}", column.title));
    const TrialStatistics all = statistics_over(trials, column.measure);
    for (std::size_t row = 0; const double value : {all.mean, all.margin, all.median, all.max}) {
      totals[row++].push_back(
          figure(all.count > 0 ? std::optional(value) : std::nullopt, column.decimals));
    }
  }
  rows.insert(rows.end(), totals.begin(), totals.end());
  print_table(rows);

  const int count = static_cast<int>(trials.size());
  const Bounds bounds = chi_square_bounds(3, count);
  fmt::print(
      "\nDiverged: {} of {}\nA consistent filter's mean NEES is 3; at any one frame it lies within "
      "{:.2f} to {:.2f}, 95 times in 100.\n",
      diverged, count, bounds.low, bounds.high);
}

}  // namespace

void bench_seeds(const RunRequest& request, int seeds, const std::vector<std::string>& series,
                 int threads) {
  const Session session = requested_session(request);
  const auto recorded = session.input.is_simulation() && session.input.poses.empty()
                            ? nullptr
                            : open_and_warn(session.input);
  for (const RunSpec& spec : session.runs) {
    const Progress progress = progress_bar(spec.name);
    const std::vector<Trial> trials =
        recorded ? run_trials(recorded, spec, seeds, threads, progress)
                 : run_trials(scenario_of(session.input), spec, seeds, threads, progress);
    fmt::print("== {} on {}{} ==\n", spec.name,
               recorded ? recorded->name : session.input.scenario(),
               spec.starts_from_truth() ? ", started from ground truth" : "");
    print_trials(trials, columns_with(series));
  }
}

}  // namespace slamscope::cli
