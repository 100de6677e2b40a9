#pragma once

#include "core/experiments/reproduce/finding.h"
#include "core/experiments/trials/jobs.h"
#include "core/experiments/trials/measures.h"
#include "core/simulation/scenarios/scenario.h"

namespace slamscope {

struct RunSummary;

struct StudyOptions {
  /// Each has ground truth, and serves the claims that its sensors suit.
  std::vector<std::shared_ptr<const Dataset>> recordings;
  int trials = 0;  ///< For every claim. With 0, each has a number of its own.
  int threads = 0;
  Progress progress;

  int trials_or(int usual) const { return trials > 0 ? trials : usual; }
};

/// Repeated experiments, in each of which all contenders get the same data.
struct Trials {
  struct Trial {
    JobInput input;
    std::function<void(RunSpec&)> prepare;
  };

  std::string label;  ///< "sim:kobzili, 20 seeds".
  std::vector<Trial> all;
};

/// A new scene, new noise and a new seed of the estimator in each.
Trials simulations(const Scenario& scenario, int count);
/// One dataset, with a new seed of the estimator in each.
Trials reseeded(const std::shared_ptr<const Dataset>& dataset, int count);
/// One dataset from several first frames, for estimators that a seed hardly changes.
Trials restarted(const std::shared_ptr<const Dataset>& dataset, int count);

/// An estimator with a preset, unless that is empty, and then these values.
RunSpec contender(std::string_view estimator, std::string_view preset = "",
                  const ParameterValues& values = {});

/// Those of the recordings that have images, and that `run` can be made on.
std::vector<std::shared_ptr<const Dataset>> recordings_for(const RunSpec& run,
                                                           const StudyOptions& options);

/// One contender's results, a trial each.
using Results = std::vector<RunResult>;
/// Adds figures of a claim's own to a result.
using Measuring =
    std::function<void(const RunSnapshot&, const Dataset&, const RunSummary&, RunResult&)>;

std::vector<Results> compete(const Trials& trials, const std::vector<RunSpec>& contenders,
                             const StudyOptions& options, const Measuring& measuring = {});

/// A claim in words, the paper's figure, and what decides it.
struct Claim {
  std::string text;
  std::string papers_figure;
  Criterion criterion;

  Finding found(const std::string& setting, const Estimate& figure, std::string_view unit) const;
  /// By the geometric mean of a measure. A trial that lacks it makes the finding inconclusive.
  Finding by_level(const std::string& setting, const Results& results, std::string_view key,
                   std::string_view unit = " m") const;
  /// The same for the ratio of two contenders, trial by trial.
  Finding by_ratio(const std::string& setting, const Results& upper, const Results& lower,
                   std::string_view key, std::string_view unit = " m") const;
};

}  // namespace slamscope
