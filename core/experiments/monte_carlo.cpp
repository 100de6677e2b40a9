#include "core/experiments/monte_carlo.h"

#include <deque>
#include <future>

#include "core/simulation/simulate.h"

namespace slamscope {
namespace {

Trial run_trial(const Scenario& scenario, RunSpec spec) {
  spec.seed = scenario.seed;
  Engine engine(std::make_shared<const Dataset>(simulate(scenario)), headless_options(1));
  engine.add_run(spec);
  return {scenario.seed, summarise(*finish_runs(engine).front(), engine.dataset())};
}

/// The 97.5 % quantile of Student's t: from a table, then by its series in 1 / degrees.
double student_quantile(int degrees) {
  constexpr std::array kFew{12.706, 4.303, 3.182, 2.776, 2.571};
  if (degrees <= std::ssize(kFew)) return kFew.at(degrees - 1);
  const double x = 1.0 / degrees;
  return 1.960 + x * (2.372 + x * (2.822 + x * 2.556));
}

}  // namespace

std::vector<Trial> run_trials(const Scenario& scenario, const RunSpec& spec, int count, int threads,
                              const Progress& progress) {
  std::vector<Trial> trials;
  std::deque<std::future<Trial>> running;
  Scenario next = scenario;
  for (int done = 0; done < count;) {
    while (std::ssize(running) < std::min(thread_count(threads), count - done)) {
      running.push_back(std::async(std::launch::async, run_trial, next, spec));
      ++next.seed;
    }
    trials.push_back(running.front().get());
    running.pop_front();
    ++done;
    if (progress) progress(done, count);
  }
  return trials;
}

std::vector<Trial> run_trials(const std::shared_ptr<const Dataset>& dataset, RunSpec spec,
                              int count, int threads, const Progress& progress) {
  EngineOptions options = headless_options(threads);
  options.memory_budget = EngineOptions().memory_budget / 4;
  Engine engine(dataset, options);
  std::vector<Trial> trials;
  while (std::ssize(trials) < count) {
    const int together = std::min(thread_count(threads), count - static_cast<int>(trials.size()));
    for (int i = 0; i < together; ++i, ++spec.seed) engine.add_run(spec);
    const RunSnapshots runs = finish_runs(engine);
    for (const auto& run : std::span(runs).last(together))
      trials.push_back({run->spec->seed, summarise(*run, *dataset)});
    // One run stays, since image work is kept only while some run has a use for it.
    for (const auto& run : std::span(runs).first(runs.size() - 1)) engine.remove_run(run->id);
    if (progress) progress(static_cast<int>(trials.size()), count);
  }
  return trials;
}

TrialStatistics statistics_over(
    std::span<const Trial> trials,
    const std::function<std::optional<double>(const RunSummary&)>& measure) {
  std::vector<double> values;
  for (const Trial& trial : trials) {
    if (const auto value = measure(trial.summary)) values.push_back(*value);
  }
  TrialStatistics result{statistics_of(values)};
  if (result.count < 2) return result;
  double squares = 0;
  for (const double value : values) squares += square(value - result.mean);
  result.margin =
      student_quantile(result.count - 1) * std::sqrt(squares / (result.count - 1) / result.count);
  return result;
}

}  // namespace slamscope
