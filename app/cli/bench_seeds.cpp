#include <set>

#include <fmt/format.h>

#include "app/cli/commands.h"
#include "app/cli/terminal.h"
#include "core/evaluation/consistency.h"
#include "core/experiments/trials/measures.h"
#include "core/experiments/trials/monte_carlo.h"

namespace slamscope::cli {
namespace {

struct Column {
  std::string title;
  int decimals = 2;
  std::function<std::optional<double>(const RunSummary&)> measure;
};

std::vector<Column> columns_with(const std::vector<std::string>& series) {
  const auto of = [](std::string_view key) { return standard_measure(key).of; };
  std::vector<Column> columns{{"ATE (m)", 4, of("ate_rmse")},
                              {"final", 4, of("final_ate_rmse")},
                              {"z (m)", 3, of("height_rmse")},
                              {"yaw (°)", 2, of("yaw_rmse_deg")},
                              {"NEES pos", 2, of("nees_position")},
                              {"NEES rot", 2, of("nees_orientation")},
                              {"NIS/dof", 2, of("nis_per_dof")},
                              {"coverage", 2, of("coverage")},
                              {"loops", 2, of("loops")}};
  for (const std::string& key : series) columns.push_back({key, 3, series_mean(key).of});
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
  const InputSpec input = requested_input(request).input;
  const auto recorded =
      input.is_simulation() && input.poses.empty() ? nullptr : open_and_warn(input);
  const Session session =
      requested_session(request, recorded ? recorded->recording.get() : nullptr);
  std::set<std::string> unknown(series.begin(), series.end());
  for (const RunSpec& spec : session.runs) {
    const Progress progress = progress_bar(spec.name);
    const std::vector<Trial> trials =
        recorded ? run_trials(recorded, spec, seeds, threads, progress)
                 : run_trials(scenario_of(session.input), spec, seeds, threads, progress);
    fmt::print("== {} on {}{} ==\n", spec.name,
               recorded ? recorded->name : session.input.scenario(),
               spec.starts_from_truth() ? ", started from ground truth" : "");
    print_trials(trials, columns_with(series));
    for (const Trial& trial : trials) {
      for (const auto& [key, mean] : trial.summary.means) unknown.erase(key);
    }
  }
  std::ranges::for_each(unknown, warn_of_unknown_series);
}

}  // namespace slamscope::cli
