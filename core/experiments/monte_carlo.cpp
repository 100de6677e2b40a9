#include "core/experiments/monte_carlo.h"

#include "core/experiments/intervals.h"
#include "core/simulation/simulate.h"

namespace slamscope {
namespace {

std::vector<Trial> trials_of(std::span<const Job> jobs, const JobOptions& options) {
  std::vector<Trial> trials(jobs.size());
  run_jobs(jobs, options, [&](std::size_t job, const RunSnapshot& run, const Dataset& dataset) {
    trials[job] = {run.spec->seed, summarise(run, dataset)};
  });
  return trials;
}

}  // namespace

JobInput seeded_input(Scenario scenario, std::uint64_t seed) {
  scenario.seed = seed;
  return job_input([scenario] { return std::make_shared<const Dataset>(simulate(scenario)); });
}

Job seeded_job(const JobInput& input, RunSpec spec, std::uint64_t seed) {
  spec.seed = seed;
  return {input, [spec] { return spec; }};
}

std::vector<Trial> run_trials(const Scenario& scenario, const RunSpec& spec, int count, int threads,
                              const Progress& progress) {
  std::vector<Job> jobs;
  for (std::uint64_t seed = scenario.seed; std::ssize(jobs) < count; ++seed)
    jobs.push_back(seeded_job(seeded_input(scenario, seed), spec, seed));
  return trials_of(jobs, {.threads = threads, .progress = progress});
}

std::vector<Trial> run_trials(const std::shared_ptr<const Dataset>& dataset, const RunSpec& spec,
                              int count, int threads, const Progress& progress) {
  const JobInput input = job_input(dataset);
  std::vector<Job> jobs;
  for (std::uint64_t seed = spec.seed; std::ssize(jobs) < count; ++seed)
    jobs.push_back(seeded_job(input, spec, seed));
  return trials_of(jobs, {.threads = threads, .progress = progress});
}

TrialStatistics statistics_over(
    std::span<const Trial> trials,
    const std::function<std::optional<double>(const RunSummary&)>& measure) {
  std::vector<double> values;
  for (const Trial& trial : trials) {
    if (const auto value = measure(trial.summary)) values.push_back(*value);
  }
  TrialStatistics result{statistics_of(values)};
  if (result.count > 1) result.margin = mean_of(values).high - result.mean;
  return result;
}

}  // namespace slamscope
