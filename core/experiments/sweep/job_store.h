#pragma once

#include "core/experiments/sweep/plan.h"

namespace slamscope {

/// The finished jobs in a sweep's folder. A job's files are named after all that determines it, so
/// processes can add to the folder side by side, and a changed sweep finds the jobs it still has.
class JobStore {
 public:
  JobStore(const SweepPlan& plan, std::filesystem::path folder);

  std::string name_of(std::size_t job) const;
  /// Writes the job's session file, then its result.
  void keep(std::size_t job, const RunResult& result) const;

  struct Found {
    SweepResults results;  ///< For every job of the plan.
    std::vector<std::string> warnings;
  };

  /// Reads the results of these jobs. One that is damaged counts as unfinished.
  Found find(std::span<const std::size_t> jobs) const;
  /// Copies in the results that another folder has of this plan's jobs, and this one lacks.
  void adopt(const std::filesystem::path& other) const;

 private:
  std::filesystem::path result_file(const std::filesystem::path& folder, std::size_t job) const;

  const SweepPlan* plan_;
  std::filesystem::path folder_;
  std::vector<std::string> input_digests_;
};

}  // namespace slamscope
