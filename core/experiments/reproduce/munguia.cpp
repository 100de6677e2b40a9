#include "core/experiments/reproduce/papers.h"
#include "core/experiments/run_summary.h"
#include "core/experiments/run_tables.h"
#include "core/simulation/scenarios/scenario_file.h"

namespace slamscope {
namespace {

void measure(const RunSnapshot& run, const Dataset& dataset, const RunSummary& /*summary*/,
             RunResult& result) {
  // The paper times its local process as a whole, with the search for features.
  for (const auto& [stage, seconds] : mean_stage_times(run)) {
    if (stage != kDecodeStage) result.values["ms"] += 1000 * seconds;
  }
  // A lone camera has no scale, so both sides are given the best one.
  const std::vector<PosePair> pairs =
      pair_by_time(run.outcome->trajectory, dataset.truth.trajectory);
  if (2 * pairs.size() > run.frames.size())
    result.values["scaled_ate"] = measure_accuracy(pairs, Alignment::sim3).ate.rmse;
}

/// The local filter alone, and the whole system.
std::vector<RunSpec> both_sides() {
  return {contender("hybrid", "", {{"mapping.enabled", false}}), contender("hybrid")};
}

void test_ends(const std::string& setting, const std::vector<Results>& results,
               Findings& findings) {
  const Claim alone{"Section 4.1: the local filter alone ends far off",
                    "about 5 m: taken as 2.5 to 10 m", between(2.5, 10)};
  const Claim closed{"Section 4.5: after closing its loop a flight ends near the truth",
                     "within 0.5 m", at_most(0.5)};
  findings.push_back(alone.by_level(setting, results[0], "end_error"));
  findings.push_back(closed.by_level(setting, results[1], "end_error"));
}

/// Returns the whole system's results.
Results test_flights(const Trials& trials, const StudyOptions& options, Findings& findings) {
  std::vector<RunSpec> runs = both_sides();
  runs.push_back(contender("hybrid", "paper", {{"mapping.enabled", false}}));
  runs.push_back(contender("hybrid", "paper", {{"mapping.enabled", false}, {"anchor.count", 0}}));
  runs.push_back(contender("keyframe-ba"));
  const std::vector<Results> results = compete(trials, runs, options, measure);
  const Claim map_points{"Table 1: map points save the local filter time", "10.6 / 11.8 ms = 0.90x",
                         gain_of(10.6 / 11.8)};
  const Claim alike{
      "Section 4.4: it is as accurate as keyframe optimisation: final ATE, hybrid / keyframe-ba",
      "similar: taken as under 2x", at_most(2)};
  findings.push_back(
      map_points.by_ratio(trials.label + ", as published", results[2], results[3], "ms", " ms"));
  test_ends(trials.label, results, findings);
  findings.push_back(alike.by_ratio(trials.label, results[1], results[4], "scaled_ate"));
  return results[1];
}

}  // namespace

Findings reproduce_munguia(const StudyOptions& options) {
  Findings findings;
  const int count = options.trials_or(8);
  Results flights = test_flights(simulations(find_scenario("two-loops"), count), options, findings);

  const Trials drifting = simulations(find_scenario("two-loops-drift"), count);
  const std::vector<Results> results = compete(drifting, both_sides(), options);
  test_ends(drifting.label + ", with a fault of ours", results, findings);
  flights.insert(flights.end(), results[1].begin(), results[1].end());

  // It holds unless twice the paper's share of failures is still possible.
  const Claim closes{"Section 4.3: a loop is closed in most runs", "88 %", {{76, 101}, {88, 101}}};
  const auto closed =
      std::ranges::count_if(flights, [](const RunResult& run) { return run.find("loops") > 0; });
  const Estimate share = share_of(static_cast<int>(closed), static_cast<int>(flights.size()));
  findings.push_back(
      closes.found("both simulations, " + std::to_string(flights.size()) + " flights",
                   {100 * share.value, 100 * share.low, 100 * share.high}, " %"));

  for (const auto& dataset :
       recordings_for(contender("hybrid", "", {{"hybrid.local", "gimbal"}}), options))
    test_flights(restarted(dataset, options.trials_or(6)), options, findings);
  return findings;
}

}  // namespace slamscope
