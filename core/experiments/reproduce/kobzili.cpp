#include "core/experiments/benchmarks/map_scaling.h"
#include "core/experiments/reproduce/papers.h"
#include "core/simulation/scenarios/scenario_file.h"
#include "core/simulation/simulate.h"

namespace slamscope {
namespace {

/// A claim about the SVSF against the EKF, and the measure that it is about.
using Comparison = std::pair<Claim, std::string_view>;

void compare_filters(const Trials& trials, std::initializer_list<Comparison> comparisons,
                     const StudyOptions& options, Findings& findings) {
  const std::vector<Results> results =
      compete(trials,
              {contender("svsf", "paper"), contender("ekf", "paper"), contender("svsf"),
               contender("asvsf"), contender("ekf")},
              options);
  for (const auto& [claim, key] : comparisons) {
    findings.push_back(
        claim.by_ratio(trials.label + ", as published", results[0], results[1], key));
    findings.push_back(claim.by_ratio(trials.label + ", our svsf", results[2], results[4], key));
    findings.push_back(claim.by_ratio(trials.label + ", asvsf", results[3], results[4], key));
  }
}

/// The time a frame with four times the landmarks, over that before.
Finding cost_growth(const Claim& claim, std::string_view estimator, const StudyOptions& options) {
  constexpr std::array kSizes{100, 400};
  const auto flight = growing_map_flight(kSizes.back());
  Results large(static_cast<std::size_t>(options.trials_or(6)));
  Results small = large;
  for (std::size_t trial = 0; trial < large.size(); ++trial) {
    const std::vector<MapCost> costs =
        measure_map_costs(flight, contender(estimator), kSizes, options.progress);
    if (costs.size() < kSizes.size()) continue;
    small[trial].values["ms"] = 1000 * costs.front().seconds;
    large[trial].values["ms"] = 1000 * costs.back().seconds;
  }
  return claim.by_ratio("400 / 100 landmarks, " + std::to_string(large.size()) + " timings", large,
                        small, "ms", " ms");
}

}  // namespace

Findings reproduce_kobzili(const StudyOptions& options) {
  const Claim path{"Table I: with non-Gaussian noise the SVSF's path is better than the EKF's",
                   "0.175 / 0.331 m = 0.53x", gain_of(0.175 / 0.331)};
  const Claim map{"Table I: its map is better too", "0.293 / 0.302 m = 0.97x",
                  gain_of(0.293 / 0.302)};
  const Claim hall{"Table II: on images of a machine hall the SVSF is better than the EKF",
                   "0.186 / 0.453 m = 0.41x", gain_of(0.186 / 0.453)};
  Findings findings;
  compare_filters(simulations(find_scenario("kobzili"), options.trials_or(20)),
                  {{path, "ate_rmse"}, {map, "map_rmse"}}, options, findings);

  auto halls = recordings_for(contender("imu"), options);
  // With an attitude sensor it is a survey from the air.
  std::erase_if(halls,
                [](const auto& dataset) { return dataset->recording->rig().attitude.has_value(); });
  if (halls.empty()) {
    Scenario stand_in = find_scenario("demo");
    stand_in.duration = 15;
    compare_filters(simulations(stand_in, options.trials_or(6)), {{hall, "ate_rmse"}}, options,
                    findings);
  }
  for (const auto& dataset : halls)
    compare_filters(restarted(dataset, options.trials_or(6)), {{hall, "ate_rmse"}}, options,
                    findings);

  findings.push_back(cost_growth({"Section 7: the SVSF's cost is flat in the map's size",
                                  "flat: taken as under 1.5x", at_most(1.5)},
                                 "svsf", options));
  findings.push_back(cost_growth(
      {"Section 7: the EKF's cost grows with the map", "grows: taken as over 1.5x", at_least(1.5)},
      "ekf", options));
  return findings;
}

}  // namespace slamscope
