#include "core/experiments/trials/monte_carlo.h"

#include <map>

#include "core/experiments/trials/intervals.h"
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

void TrialMeans::add(const RunSummary& trial) {
  ++trials;
  if (trial.diverged()) ++diverged;
  frames.resize(std::max(frames.size(), trial.evaluation.frames.size()));
  for (std::size_t i = 0; i < trial.evaluation.frames.size(); ++i) {
    const std::optional<PoseError>& error = trial.evaluation.frames[i].error;
    if (!error) continue;
    Frame& frame = frames[i];
    frame.squared_error.add(error->position.squaredNorm());
    if (error->position_sigma) frame.variance.add(error->position_sigma->squaredNorm());
    if (error->position_nees) frame.position_nees.add(*error->position_nees);
    if (error->orientation_nees) frame.orientation_nees.add(*error->orientation_nees);
  }
}

std::optional<double> TrialMeans::share_in_bounds(FrameMean Frame::* nees) const {
  std::map<int, Bounds> bounds;
  FrameMean inside;
  for (const Frame& frame : frames) {
    const auto [mean, count] = frame.*nees;
    if (count == 0) continue;
    if (!bounds.contains(count)) bounds[count] = chi_square_bounds(3, count);
    inside.add(bounds[count].contains(mean) ? 1 : 0);
  }
  return inside.trials > 0 ? std::optional(inside.mean) : std::nullopt;
}

}  // namespace slamscope
