#include <fmt/core.h>

#include "app/cli/accuracy_table.h"
#include "app/cli/commands.h"
#include "core/experiments/benchmark.h"
#include "core/experiments/klt_unit.h"
#include "core/experiments/map_scaling.h"
#include "core/experiments/monte_carlo.h"
#include "core/model/input_error.h"

namespace slamscope::cli {
namespace {

std::string figure(std::optional<double> value, int decimals = 2) {
  return value ? fmt::format("{:8.{}f}", *value, decimals) : fmt::format("{:>8}", "-");
}

void print_times(const Benchmark& result, std::optional<double> unit) {
  Table rows{{"time a frame", "      ms", "KLT units"}};
  const auto add = [&](const std::string& label, double seconds) {
    rows.push_back(
        {label, figure(1000 * seconds), figure(unit ? std::optional(seconds / *unit) : unit)});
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

void print_study(const ConsistencyStudy& study) {
  Table rows{{"seed", " ATE (m)", "NEES pos", "NEES rot", " NIS/dof", "coverage"}};
  for (const auto& [seed, summary] : study.trials) {
    const RunEvaluation& scores = summary.evaluation;
    rows.push_back(
        {std::to_string(seed),
         figure(scores.accuracy ? std::optional(scores.accuracy->ate.rmse) : std::nullopt, 4),
         figure(scores.position_nees), figure(scores.orientation_nees),
         figure(scores.nis ? std::optional(scores.nis->per_degree_of_freedom) : std::nullopt),
         figure(scores.coverage), summary.diverged() ? "diverged" : ""});
  }
  const bool scored = study.ate.count > 0;
  rows.push_back({"mean", figure(scored ? std::optional(study.ate.mean) : std::nullopt, 4),
                  figure(study.position_nees), figure(study.orientation_nees),
                  figure(study.nis_per_degree_of_freedom)});
  print_table(rows);

  const int count = static_cast<int>(study.trials.size());
  const Bounds bounds = chi_square_bounds(3, count);
  if (scored) fmt::print("\nATE: median {:.4f} m, max {:.4f} m\n", study.ate.median, study.ate.max);
  fmt::print(
      "Diverged: {} of {}\nA consistent filter's mean NEES is 3; at any one frame it lies "
      "within {:.2f} to {:.2f}, 95 times in 100.\n",
      study.diverged, count, bounds.low, bounds.high);
}

}  // namespace

void bench(RunRequest request, int threads) {
  const Session given = requested_input(request);
  const auto dataset = open_and_warn(given.input);
  if (request.estimators.empty() && given.runs.empty()) {
    request.estimators = fitting_estimators(*dataset->recording);
  }
  const std::vector<RunSpec> specs = requested_session(request).runs;
  for (const RunSpec& spec : specs) check_run(spec, *dataset);

  const std::optional<double> unit = measure_klt_unit(*dataset->recording);
  fmt::print("{}, threads: {}, KLT unit: {}\n", dataset->name, thread_count(threads),
             unit ? fmt::format("{:.3f} ms on its images", 1000 * *unit) : "none without images");
  for (const RunSpec& spec : specs) {
    const Benchmark result = run_benchmark(dataset, spec, threads, progress_bar(spec.name));
    fmt::print("\n== {} ==\n", spec.name);
    print_times(result, unit);
    fmt::print("\n");
    print_totals(result, spec, *dataset->recording);
  }
}

void bench_map_size(RunRequest request) {
  constexpr std::array kSizes{100, 200, 400, 700, 1000};
  request.input = kSimulationPrefix;
  if (request.estimators.empty()) request.estimators = {"svsf", "ekf"};
  const std::vector<RunSpec> specs = requested_session(request).runs;
  const auto flight = growing_map_flight(kSizes.back());
  for (const RunSpec& spec : specs) {
    const std::vector<MapCost> costs =
        measure_map_costs(flight, spec, kSizes, progress_bar(spec.name));
    Table rows{{"landmarks", "measured", "ms a frame", "   ratio"}};
    for (const MapCost& cost : costs) {
      rows.push_back({figure(cost.landmarks, 0), figure(cost.measurements, 0),
                      figure(1000 * cost.seconds), figure(cost.seconds / costs.front().seconds)});
    }
    fmt::print("{}== {} ==\n", &spec == specs.data() ? "" : "\n", spec.name);
    print_table(rows);
    if (costs.size() < kSizes.size()) {
      fmt::print("Its map did not reach {} landmarks.\n", kSizes.at(costs.size()));
    }
  }
}

void bench_consistency(const RunRequest& request, int seeds, int threads) {
  if (!requested_input(request).input.is_simulation()) {
    throw InputError(
        "--consistency needs new noise for every seed: give a simulation, such as "
        "sim:features");
  }
  const Session session = requested_session(request);
  const Scenario scenario = scenario_of(session.input);
  for (const RunSpec& spec : session.runs) {
    const ConsistencyStudy study =
        study_consistency(scenario, spec, seeds, threads, progress_bar(spec.name));
    fmt::print("== {} on {}{} ==\n", spec.name, scenario.name,
               spec.starts_from_truth() ? ", started from ground truth" : "");
    print_study(study);
  }
}

}  // namespace slamscope::cli
