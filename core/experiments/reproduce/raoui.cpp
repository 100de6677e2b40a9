#include "core/experiments/reproduce/papers.h"
#include "core/simulation/scenarios/scenario_file.h"

namespace slamscope {
namespace {

void measure_last_sigma(const RunSnapshot& run, const Dataset& /*dataset*/,
                        const RunSummary& /*summary*/, RunResult& result) {
  const std::optional<PoseEstimate>& pose = run.frames.back()->pose;
  if (pose && pose->covariance)
    result.values["sigma"] = std::sqrt(pose->covariance->bottomRightCorner<3, 3>().trace());
}

void test_search(const Trials& trials, const StudyOptions& options, Findings& findings) {
  const Claim matches{
      "Section 3.4: a search in both images matches more landmarks a frame than one in the left",
      "no figure: over 1x", at_least(1)};
  const Claim shrinks{
      "Figs. 6 and 7: updates shrink the covariance: the last σ of position, against prediction "
      "alone",
      "no figure: under 1x", at_most(1)};
  std::vector<RunSpec> runs;
  for (const char* preset : {"paper", ""}) {
    for (const char* search : {"both", "left", "none"})
      runs.push_back(contender("stereo-ekf", preset, {{"stereo.search", search}}));
  }
  const std::vector<Results> results = compete(trials, runs, options, measure_last_sigma);
  for (const std::size_t first : {0U, 3U}) {
    const std::string setting = trials.label + (first == 0 ? ", as published" : ", our defaults");
    findings.push_back(
        matches.by_ratio(setting, results[first], results[first + 1], "mean_matches", ""));
    findings.push_back(shrinks.by_ratio(setting, results[first], results[first + 2], "sigma"));
  }
}

}  // namespace

Findings reproduce_raoui(const StudyOptions& options) {
  Findings findings;
  Scenario street = find_scenario("street");
  street.duration = 11;
  test_search(simulations(street, options.trials_or(6)), options, findings);
  for (const auto& dataset : recordings_for(contender("stereo-ekf"), options))
    test_search(restarted(dataset, options.trials_or(6)), options, findings);
  return findings;
}

}  // namespace slamscope
