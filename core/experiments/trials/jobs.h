#pragma once

#include <span>
#include <stop_token>

#include "core/experiments/headless.h"

namespace slamscope {

/// Opens a dataset, on any thread. Jobs that hold the same pointer share their image work.
using JobInput = std::shared_ptr<const std::function<std::shared_ptr<const Dataset>()>>;

JobInput job_input(std::function<std::shared_ptr<const Dataset>()> open);
JobInput job_input(const std::shared_ptr<const Dataset>& dataset);

/// One of many runs. Its specification is made only when its turn comes.
struct Job {
  JobInput input;
  std::function<RunSpec()> spec;
};

struct JobOptions {
  int threads = 0;  ///< As in EngineOptions, and likewise without effect on the results.
  std::stop_token stop;
  Progress progress;
};

/// Called for one job at a time, on any thread.
using JobDone = std::function<void(std::size_t job, const RunSnapshot&, const Dataset&)>;

/// Starts the jobs in order, as many at once as there are threads. An input is open from its first
/// job to its last, so those should stand together. The first exception ends all and is rethrown.
void run_jobs(std::span<const Job> jobs, const JobOptions& options, const JobDone& done);

}  // namespace slamscope
