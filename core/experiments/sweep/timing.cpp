#include "core/experiments/sweep/timing.h"

#include "core/experiments/benchmarks/process_usage.h"
#include "core/playback/stopwatch.h"

namespace slamscope {

SweepTiming time_sweep(const SweepPlan& plan, int threads, const Progress& progress) {
  const auto cost_of = [&](const std::vector<std::size_t>& jobs) {
    const double cpu_start = process_cpu_seconds();
    const Stopwatch wall;
    run_sweep(plan, jobs, {.threads = threads, .progress = progress},
              [](std::size_t, const RunResult&) {});
    return SweepTiming::Cost{wall.seconds(), process_cpu_seconds() - cpu_start};
  };
  const std::vector middle{plan.job_count() / 2};
  return {.first = std::ranges::min({cost_of(middle), cost_of(middle), cost_of(middle)}, {},
                                    &SweepTiming::Cost::wall_seconds),
          .all = cost_of(working_order(plan))};
}

}  // namespace slamscope
