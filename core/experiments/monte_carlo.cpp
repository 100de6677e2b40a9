#include "core/experiments/monte_carlo.h"

#include <deque>
#include <future>

#include "core/simulation/simulate.h"

namespace slamscope {
namespace {

ConsistencyStudy::Trial run_trial(const Scenario& scenario, RunSpec spec) {
  spec.seed = scenario.seed;
  Engine engine(std::make_shared<const Dataset>(simulate(scenario)), headless_options(1));
  engine.add_run(spec);
  return {scenario.seed, summarise(*finish_runs(engine).front(), engine.dataset())};
}

std::optional<double> mean_of(const std::vector<double>& values) {
  return values.empty() ? std::nullopt : std::optional(statistics_of(values).mean);
}

void add_means(ConsistencyStudy& study) {
  std::vector<double> position;
  std::vector<double> orientation;
  std::vector<double> nis;
  std::vector<double> ate;
  for (const auto& trial : study.trials) {
    const RunEvaluation& scores = trial.summary.evaluation;
    if (scores.position_nees) position.push_back(*scores.position_nees);
    if (scores.orientation_nees) orientation.push_back(*scores.orientation_nees);
    if (scores.nis) nis.push_back(scores.nis->per_degree_of_freedom);
    if (scores.accuracy) ate.push_back(scores.accuracy->ate.rmse);
    if (trial.summary.diverged()) ++study.diverged;
  }
  study.position_nees = mean_of(position);
  study.orientation_nees = mean_of(orientation);
  study.nis_per_degree_of_freedom = mean_of(nis);
  study.ate = statistics_of(ate);
}

}  // namespace

ConsistencyStudy study_consistency(const Scenario& scenario, const RunSpec& spec, int count,
                                   int threads, const Progress& progress) {
  ConsistencyStudy study;
  std::deque<std::future<ConsistencyStudy::Trial>> running;
  Scenario next = scenario;
  for (int done = 0; done < count;) {
    while (std::ssize(running) < std::min(thread_count(threads), count - done)) {
      running.push_back(std::async(std::launch::async, run_trial, next, spec));
      ++next.seed;
    }
    study.trials.push_back(running.front().get());
    running.pop_front();
    ++done;
    if (progress) progress(done, count);
  }
  add_means(study);
  return study;
}

}  // namespace slamscope
