#pragma once

#include <filesystem>

#include "core/experiments/trials/jobs.h"
#include "core/experiments/trials/measures.h"

namespace slamscope {

/// Every recording with ground truth at or under `path`, in order of name. What is passed over,
/// and why, goes to `warnings`.
std::vector<std::shared_ptr<const Dataset>> recordings_under(const std::filesystem::path& path,
                                                             std::vector<std::string>& warnings);

/// One estimator with one set of values on one recording, from several first frames.
struct ScoreRow {
  std::shared_ptr<const Dataset> dataset;
  RunSpec spec;
  std::string ablation;  ///< "KEY=VALUE", if the row is one.
  std::vector<RunResult> results;

  /// Over the first frames. A run that has a pose for less than half its frames counts as
  /// infinitely far off.
  std::optional<double> median_of(const Measure& measure) const;
  std::optional<double> worst_of(const Measure& measure) const;
};

/// Fills in the results. First frames in a recording's second half are left out.
void run_scoreboard(std::span<ScoreRow> rows, std::span<const int> first_frames,
                    const JobOptions& options);

}  // namespace slamscope
