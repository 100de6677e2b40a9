#pragma once

#include <vector>

#include "core/experiments/jobs.h"
#include "core/experiments/run_summary.h"
#include "core/simulation/scenario.h"

namespace slamscope {

/// The scenario's simulation with another seed.
JobInput seeded_input(Scenario scenario, std::uint64_t seed);
Job seeded_job(const JobInput& input, RunSpec spec, std::uint64_t seed);

struct Trial {
  std::uint64_t seed = 0;
  RunSummary summary;
};

/// Makes the run on `count` simulations. The seeds count up from the scenario's, and each seeds
/// both a simulation and its estimator. `threads` is as in EngineOptions, and has no effect on the
/// result.
std::vector<Trial> run_trials(const Scenario& scenario, const RunSpec& spec, int count, int threads,
                              const Progress& progress = {});

/// The same on one recording, with seeds from the run's own. The trials share their image work.
std::vector<Trial> run_trials(const std::shared_ptr<const Dataset>& dataset, const RunSpec& spec,
                              int count, int threads, const Progress& progress = {});

struct TrialStatistics : ErrorStatistics {
  double margin = 0;  ///< Half the 95 % interval of the mean, by Student's t.
};

/// Over the trials that have a value, the diverged ones included.
TrialStatistics statistics_over(
    std::span<const Trial> trials,
    const std::function<std::optional<double>(const RunSummary&)>& measure);

}  // namespace slamscope
