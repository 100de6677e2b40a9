#include "core/experiments/trials/jobs.h"

#include <atomic>
#include <map>
#include <mutex>
#include <thread>

namespace slamscope {
namespace {

/// The engine that the jobs of one input share.
struct SharedEngine {
  std::mutex mutex;
  std::unique_ptr<Engine> engine;
  int jobs = 0;
  int unfinished = 0;
};

class Batch {
 public:
  Batch(std::span<const Job> jobs, const JobOptions& options, const JobDone& done)
      : jobs_(jobs), options_(&options), done_(&done), threads_(thread_count(options.threads)) {
    for (const Job& job : jobs) {
      SharedEngine& shared = engines_[job.input];
      shared.unfinished = ++shared.jobs;
    }
  }

  void run() {
    std::vector<std::jthread> lanes(static_cast<std::size_t>(lane_count()));
    for (std::jthread& lane : lanes) lane = std::jthread([this] { work(); });
    lanes.clear();
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  int lane_count() const { return std::min(threads_, static_cast<int>(jobs_.size())); }
  bool stopped() const { return failed_ || options_->stop.stop_requested(); }

  void work() {
    try {
      for (std::size_t job = next_++; job < jobs_.size() && !stopped(); job = next_++) make(job);
    } catch (...) {
      if (!failed_.exchange(true)) failure_ = std::current_exception();
    }
  }

  Engine& engine_for(const JobInput& input, SharedEngine& shared) const {
    const std::scoped_lock lock(shared.mutex);
    if (!shared.engine) {
      EngineOptions options =
          headless_options(threads_ * std::min(shared.jobs, lane_count()) / lane_count());
      // Jobs that start together keep in step. Later ones need all the front end's results.
      if (shared.jobs > 1) options.memory_budget = EngineOptions().memory_budget / 2;
      shared.engine = std::make_unique<Engine>((*input)(), options);
    }
    return *shared.engine;
  }

  void make(std::size_t index) {
    const Job& job = jobs_[index];
    SharedEngine& shared = engines_.at(job.input);
    Engine& engine = engine_for(job.input, shared);
    const RunId id = engine.add_run(job.spec());
    while (!engine.run(id)->finished()) {
      if (stopped()) return;
      engine.wait_for(std::chrono::milliseconds(5));
    }
    {
      const std::scoped_lock lock(reporting_);
      (*done_)(index, *engine.run(id), engine.dataset());
      if (options_->progress) options_->progress(++finished_, static_cast<int>(jobs_.size()));
    }
    engine.remove_run(id);
    const std::scoped_lock lock(shared.mutex);
    if (--shared.unfinished == 0) shared.engine.reset();
  }

  std::span<const Job> jobs_;
  const JobOptions* options_;
  const JobDone* done_;
  int threads_;
  std::map<JobInput, SharedEngine> engines_;
  std::atomic<std::size_t> next_ = 0;
  std::mutex reporting_;
  int finished_ = 0;
  std::atomic<bool> failed_ = false;
  std::exception_ptr failure_;
};

}  // namespace

JobInput job_input(std::function<std::shared_ptr<const Dataset>()> open) {
  return std::make_shared<JobInput::element_type>(std::move(open));
}

JobInput job_input(const std::shared_ptr<const Dataset>& dataset) {
  return job_input([dataset] { return dataset; });
}

void run_jobs(std::span<const Job> jobs, const JobOptions& options, const JobDone& done) {
  Batch(jobs, options, done).run();
}

}  // namespace slamscope
