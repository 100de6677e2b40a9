#include <sstream>

#include <fmt/format.h>

#include "app/cli/accuracy_table.h"
#include "app/cli/commands.h"
#include "app/cli/own_process.h"
#include "core/experiments/benchmarks/benchmark.h"
#include "core/playback/requests/input_survey.h"

namespace slamscope::cli {
namespace {

std::string in_units(double seconds, std::optional<double> unit) {
  return figure(unit ? std::optional(seconds / *unit) : unit);
}

void print_times(const Benchmark& result, std::optional<double> unit) {
  Table rows{{"time a frame", "      ms", "KLT units"}};
  const auto add = [&](const std::string& label, double seconds) {
    rows.push_back({label, figure(1000 * seconds), in_units(seconds, unit)});
  };
  for (const StageTime& stage : result.stages) add(fmt::format("  {}", stage.stage), stage.seconds);
  for (const auto& [label, pass] : {std::pair("with decoding", result.whole),
                                    std::pair("without decoding", result.without_decoding),
                                    std::pair("retuned", result.retuned)}) {
    add(fmt::format("{}, wall", label), pass.wall_seconds);
    add(fmt::format("{}, CPU", label), pass.cpu_seconds);
  }
  print_table(rows);
}

void print_totals(const Benchmark& result, const RunSpec& spec, const Recording& recording) {
  const PassCost& retuned = result.retuned;
  const double recorded = to_seconds(time_of(recording, spec.first_frame + retuned.frames - 1) -
                                     time_of(recording, spec.first_frame));
  Table rows = summary_rows(result.summary, spec);
  rows.push_back({"memory", fmt::format("{} MB at the peak", result.peak_bytes / kMegabyte)});
  rows.push_back(
      {"growth", fmt::format("the mean frame takes {:.2f}x as long as one of the first tenth",
                             result.growth)});
  rows.push_back(
      {"retuning", fmt::format("{}: {} frames at {:.0f}x real time, with {} images decoded "
                               "and {} tracked",
                               result.changed, retuned.frames,
                               recorded / (retuned.wall_seconds * retuned.frames),
                               retuned.images_decoded, retuned.frames_tracked)});
  if (const ErrorStatistics& wait = result.from_here; wait.count > 0) {
    rows.push_back({"from here",
                    fmt::format("the frame answers in {:.1f} ms (median of {}), {:.1f} ms at most",
                                1000 * wait.median, wait.count, 1000 * wait.max)});
  }
  print_table(rows);
}

void print_benchmark(const Benchmark& result, const RunSpec& spec, const Recording& recording,
                     std::optional<double> unit) {
  fmt::print("\n== {} ==\n", spec.name);
  print_times(result, unit);
  fmt::print("\n");
  print_totals(result, spec, recording);
}

/// A run's row in the table that compares them all. No cell has a tab or a line end.
std::vector<std::string> comparison_cells(const Benchmark& result, std::optional<double> unit) {
  const PassCost& cost = result.without_decoding;
  const RunSummary& summary = result.summary;
  const auto ate = [](const std::optional<Accuracy>& accuracy) {
    return figure(accuracy ? std::optional(accuracy->ate.rmse) : std::nullopt, 4);
  };
  std::vector<std::string> remarks;
  if (summary.final_accuracy && summary.final_accuracy->alignment == Alignment::sim3)
    remarks.emplace_back("no scale");
  if (summary.diverged()) remarks.emplace_back("diverged");
  return {figure(1000 * cost.wall_seconds),    in_units(cost.wall_seconds, unit),
          in_units(cost.cpu_seconds, unit),    fmt::format("{:8}", result.peak_bytes / kMegabyte),
          ate(summary.evaluation.accuracy),    ate(summary.final_accuracy),
          figure(summary.evaluation.coverage), fmt::to_string(fmt::join(remarks, ", "))};
}

/// What a run leaves resident, such as its libraries' code, would count towards the next one's
/// peak. So each is made by this command in another process, which ends with the run's row.
void compare_runs(const std::vector<RunSpec>& specs, std::optional<double> unit) {
  Table rows{
      {"", " wall ms", "wall KLT", " CPU KLT", " peak MB", " ATE (m)", "   final", "coverage"}};
  for (std::size_t run = 0; run < specs.size(); ++run) {
    std::fflush(stdout);
    const std::string output = repeat_command_with(
        {"--only-run", fmt::to_string(run + 1), "--unit", fmt::to_string(unit.value_or(0))});
    const std::size_t row_begins = output.rfind('\n') + 1;
    fmt::print("{}", output.substr(0, row_begins));
    rows.push_back({specs[run].name});
    std::istringstream row(output.substr(row_begins));
    for (std::string cell; std::getline(row, cell, '\t');) rows.back().push_back(cell);
  }
  fmt::print("\n== side by side, with the time a frame without decoding ==\n");
  print_table(rows);
}

}  // namespace

void bench(BenchRequest request) {
  const Session given = requested_input(request.runs);
  const auto dataset = request.only_run > 0 ? open_input(given.input) : open_and_warn(given.input);
  const Recording& recording = *dataset->recording;
  std::vector<EstimatorFit> skipped;
  if (request.runs.estimators.empty() && given.runs.empty()) {
    for (const EstimatorFit& fit : estimator_fits(recording)) {
      if (fit.lacks.empty()) request.runs.estimators.push_back(fit.estimator);
      if (!fit.lacks.empty()) skipped.push_back(fit);
    }
  }
  const std::vector<RunSpec> specs = requested_session(request.runs, &recording).runs;
  for (const RunSpec& spec : specs) check_run(spec, *dataset);
  const auto measure = [&](const RunSpec& spec) {
    return run_benchmark(dataset, spec, request.threads, progress_bar(spec.name));
  };
  if (request.only_run > 0) {
    const RunSpec& spec = specs.at(request.only_run - 1);
    const auto unit = request.unit > 0 ? std::optional(request.unit) : std::nullopt;
    const Benchmark result = measure(spec);
    print_benchmark(result, spec, recording, unit);
    fmt::print("{}", fmt::join(comparison_cells(result, unit), "\t"));
    return;
  }

  const auto reference =
      request.unit_from.empty() ? dataset : open_and_warn({request.unit_from.string()});
  // A single run needs no other process if it comes before the unit's work.
  const auto single = specs.size() == 1 ? std::optional(measure(specs.front())) : std::nullopt;
  const std::optional<double> unit = measure_klt_unit(*reference->recording);
  fmt::print("{}, threads: {}, KLT unit: {}\n", dataset->name, thread_count(request.threads),
             unit ? fmt::format("{:.3f} ms on the images of {}", 1000 * *unit, reference->name)
                  : "none without images; --unit-from takes it from a recording that has some");
  for (const auto& [estimator, lacks] : skipped)
    fmt::print("skipped: {} needs {}\n", estimator, lacks);
  if (single) return print_benchmark(*single, specs.front(), recording, unit);
  compare_runs(specs, unit);
}

}  // namespace slamscope::cli
