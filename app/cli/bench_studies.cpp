// The benchmarks that each look at one cost.

#include <fmt/format.h>

#include "app/cli/commands.h"
#include "app/cli/terminal.h"
#include "core/experiments/benchmarks/alignment_timing.h"
#include "core/experiments/benchmarks/map_scaling.h"
#include "core/experiments/benchmarks/playback_cost.h"
#include "core/model/input_error.h"

namespace slamscope::cli {

void bench_playback(const RunRequest& request, int threads) {
  const InputSpec input = requested_input(request).input;
  const auto [dataset, seconds, bytes_read] = measure_opening(input);
  std::error_code no_file;
  const std::uintmax_t size = std::filesystem::file_size(input.source, no_file);
  fmt::print("{}: the first image after {:.2f} s, with {} MB read{}\n", dataset->name, seconds,
             bytes_read / kMegabyte, no_file ? "" : fmt::format(" of {} MB", size / kMegabyte));
  for (const RunSpec& spec : requested_session(request, dataset->recording.get()).runs) {
    const PlaybackCost cost = measure_playback(dataset, spec, threads, progress_bar(spec.name));
    std::vector<double> growth = cost.cpu_seconds;
    for (double& part : growth) part /= cost.cpu_seconds.front();
    fmt::print("\n== {}, {} frames ==\n", spec.name, cost.frames);
    print_table(
        {{"CPU a frame", fmt::format("{:.2f} ms at first; tenth by tenth {:.2f}x",
                                     1000 * cost.cpu_seconds.front(), fmt::join(growth, "x, "))},
         {"a jump", fmt::format("{:.0f} ms (median of {}), {:.0f} ms at most",
                                1000 * cost.jump_seconds.median, cost.jump_seconds.count,
                                1000 * cost.jump_seconds.max)},
         {"memory",
          fmt::format("{} MB at the peak, with a budget of {} MB", cost.peak_bytes / kMegabyte,
                      EngineOptions().memory_budget / kMegabyte)}});
  }
}

void bench_alignment(const RunRequest& request) {
  const auto dataset = open_and_warn(requested_input(request).input);
  const auto timing = time_alignment(*dataset->recording);
  if (!timing)
    throw InputError(dataset->name + " does not begin with two images that can be aligned");
  fmt::print("The photometric error of {} pixels of {}, linearised\n", timing->pixels,
             dataset->name);
  print_table({{"path", "ns a pixel"},
               {"vector", figure(1e9 * timing->vector_seconds)},
               {"scalar", figure(1e9 * timing->scalar_seconds)},
               {"ratio", figure(timing->scalar_seconds / timing->vector_seconds)}});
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

}  // namespace slamscope::cli
