#pragma once

#include <optional>
#include <vector>

#include "core/experiments/headless.h"
#include "core/experiments/run_summary.h"
#include "core/simulation/scenario.h"

namespace slamscope {

struct ConsistencyStudy {
  struct Trial {
    std::uint64_t seed = 0;
    RunSummary summary;
  };

  std::vector<Trial> trials;  ///< In order of seed.
  /// Means over the trials that have a value, the diverged ones included.
  std::optional<double> position_nees;
  std::optional<double> orientation_nees;
  std::optional<double> nis_per_degree_of_freedom;
  ErrorStatistics ate;  ///< Of the trials' RMSEs.
  int diverged = 0;
};

/// Makes the run on `count` simulations. The seeds count up from the scenario's, and each seeds
/// both a simulation and its estimator. `threads` is as in EngineOptions, and has no effect on the
/// result.
ConsistencyStudy study_consistency(const Scenario& scenario, const RunSpec& spec, int count,
                                   int threads, const Progress& progress = {});

}  // namespace slamscope
