#include <fmt/core.h>

#include "core/experiments/reproduce/papers.h"
#include "core/simulation/scenarios/scenario_file.h"
#include "core/simulation/simulate.h"

namespace slamscope {
namespace {

/// A column of the paper's Table 1: RMSE in metres.
struct Column {
  int particles;
  double with_homography;
  double without;
  double more_loops;  ///< The shares of its four loops that are closed, summed: with less without.
};

constexpr std::array<Column, 2> kTable{
    {{10, 10.6, 24.7, 3.75 - 2.40}, {30, 6.8, 14.5, 3.85 - 3.00}}};

void test_homography(const Trials& trials, const StudyOptions& options, Findings& findings) {
  std::vector<RunSpec> runs;
  for (const Column& column : kTable) {
    for (const bool homography : {true, false})
      runs.push_back(
          contender("particle", "paper",
                    {{"particle.count", column.particles}, {"particle.homography", homography}}));
  }
  const std::vector<Results> results = compete(trials, runs, options);
  const std::string setting = trials.label + ", as published";
  for (std::size_t i = 0; i < kTable.size(); ++i) {
    const auto [particles, with, without, more_loops] = kTable.at(i);
    const Claim accuracy{
        fmt::format("Table 1: the homography cuts the error of {} particles", particles),
        fmt::format("{} / {} m = {:.2f}x", with, without, with / without), gain_of(with / without)};
    findings.push_back(accuracy.by_ratio(setting, results[2 * i], results[2 * i + 1], "ate_rmse"));

    std::vector<double> more;
    more.reserve(trials.all.size());
    for (std::size_t trial = 0; trial < trials.all.size(); ++trial)
      more.push_back(results[2 * i][trial].values.at("loops") -
                     results[2 * i + 1][trial].values.at("loops"));
    const Claim loops{
        fmt::format("Table 1: with it, {} particles close more loops a run", particles),
        fmt::format("{:.2f} more, of 4", more_loops),
        {at_least(0).confirming, at_least(more_loops / 2).tenable}};
    findings.push_back(loops.found(setting, mean_of(more), " more"));
  }
}

}  // namespace

Findings reproduce_slowak(const StudyOptions& options) {
  Findings findings;
  // As in the paper, the runs differ in the filter's random numbers alone.
  const int count = options.trials_or(20);
  Dataset simulated = simulate(find_scenario("slowak"));
  simulated.name = "sim:slowak";
  test_homography(reseeded(std::make_shared<const Dataset>(std::move(simulated)), count), options,
                  findings);
  // The homography needs flat ground under the camera, as on a survey with a height sensor.
  for (const auto& dataset : recordings_for(contender("particle"), options)) {
    const Rig& rig = dataset->recording->rig();
    if (rig.barometer || rig.range_finder)
      test_homography(reseeded(dataset, count), options, findings);
  }
  return findings;
}

}  // namespace slamscope
