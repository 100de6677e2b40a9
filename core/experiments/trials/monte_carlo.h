#pragma once

#include <vector>

#include "core/experiments/run_summary.h"
#include "core/experiments/trials/jobs.h"
#include "core/simulation/scenarios/scenario.h"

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

/// The mean over trials of a quantity at one frame.
struct FrameMean {
  double mean = 0;
  int trials = 0;

  void add(double value) { mean += (value - mean) / ++trials; }
};

/// A Monte Carlo study of one run, frame by frame, as far as its trials have come in.
struct TrialMeans {
  struct Frame {
    FrameMean position_nees;
    FrameMean orientation_nees;
    FrameMean squared_error;  ///< Of position.
    FrameMean variance;       ///< What the run expects that to be.
  };

  std::vector<Frame> frames;  ///< From the run's first.
  int trials = 0;
  int diverged = 0;

  void add(const RunSummary& trial);
  /// Of the frames that have this NEES, the share at which its mean is within the χ² bounds.
  std::optional<double> share_in_bounds(FrameMean Frame::* nees) const;
};

}  // namespace slamscope
