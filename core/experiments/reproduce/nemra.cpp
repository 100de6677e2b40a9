#include <fmt/core.h>

#include "core/experiments/reproduce/papers.h"
#include "core/experiments/run_summary.h"
#include "core/simulation/scenarios/scenario_file.h"

namespace slamscope {
namespace {

constexpr double kGapSeconds = 20;
/// Fusion needs this long to find its scale before the gap.
constexpr double kEarliestGap = 6;

/// Over the frames of the run's blackout.
void measure_gap(const RunSnapshot& run, const Dataset& dataset, const RunSummary& summary,
                 RunResult& result) {
  const Fault& gap = run.spec->faults.front();
  double frames = 0;
  double with_pose = 0;
  double worst = 0;
  double flown = 0;
  std::optional<Se3> before;
  for (std::size_t i = 0; i < run.frames.size(); ++i) {
    const FrameDigest& frame = *run.frames[i];
    const double seconds = to_seconds(frame.time - dataset.recording->frame_times().front());
    if (seconds < gap.from || seconds >= *gap.to) continue;
    ++frames;
    const std::optional<Se3> truth = pose_at(dataset.truth.trajectory, frame.time);
    if (truth && before) flown += (truth->translation - before->translation).norm();
    before = truth;
    if (!frame.pose || frame.state == TrackingState::lost) continue;
    ++with_pose;
    if (const auto& error = summary.evaluation.frames[i].error)
      worst = std::max(worst, error->position.norm());
  }
  result.values["with_pose"] = with_pose / frames;
  result.values["worst"] = worst;
  result.values["flown"] = flown;
}

/// Gaps that begin at even steps from `first` to `last` seconds.
Trials with_gaps(Trials trials, double first, double last) {
  const double steps = std::max(1.0, static_cast<double>(trials.all.size()) - 1);
  for (double step = 0; Trials::Trial& trial : trials.all) {
    const double from = std::lerp(first, last, step++ / steps);
    trial.prepare = [from, prepare = trial.prepare](RunSpec& run) {
      prepare(run);
      run.faults = {default_fault(FaultKind::blackout, from, from + kGapSeconds)};
    };
  }
  return trials;
}

void test_gaps(const Trials& trials, const StudyOptions& options, Findings& findings) {
  const std::vector<Results> results = compete(
      trials, {contender("fusion"), contender("lsd"), contender("imu")}, options, measure_gap);
  const Results& fused = results[0];
  std::vector<double> more_poses;
  Results flown = fused;
  for (std::size_t i = 0; i < fused.size(); ++i) {
    more_poses.push_back(100 *
                         (fused[i].values.at("with_pose") - results[1][i].values.at("with_pose")));
    flown[i] = {.values = {{"worst", fused[i].values.at("flown")}}};
  }
  const Claim has_pose{"Fig. 14: through 20 s without vision fusion has a pose, and LSD-SLAM none",
                       "in 100 % more of the frames: taken as over 90 %", at_least(90)};
  const Claim beats_imu{
      "Fig. 14: the IMU alone drifts farther: the largest error in the gap, fusion / IMU",
      "no figure: under 1x", at_most(1)};
  const Claim holds{
      "Fig. 14: the fused pose holds: its largest error in the gap / the way flown in it",
      "no figure: taken as under 0.1x", at_most(0.1)};
  findings.push_back(has_pose.found(trials.label, mean_of(more_poses), " %"));
  findings.push_back(beats_imu.by_ratio(trials.label, fused, results[2], "worst"));
  findings.push_back(holds.by_ratio(trials.label, fused, flown, "worst"));
}

}  // namespace

Findings reproduce_nemra(const StudyOptions& options) {
  Findings findings;
  const int count = options.trials_or(6);
  Scenario flight = find_scenario("demo");
  Camera& camera = flight.rig.cameras.front().intrinsics;
  camera = camera.resized(320, 240);
  flight.duration = 36;
  test_gaps(with_gaps(simulations(flight, count), 15, 15), options, findings);

  for (const auto& dataset : recordings_for(contender("fusion"), options)) {
    const auto& times = dataset->recording->frame_times();
    const double latest = to_seconds(times.back() - times.front()) - kGapSeconds - 1;
    if (latest < kEarliestGap || dataset->recording->rig().attitude) continue;
    Trials trials = with_gaps(reseeded(dataset, count), kEarliestGap, latest);
    trials.label = fmt::format("{}, {} gaps", dataset->name, count);
    test_gaps(trials, options, findings);
  }
  return findings;
}

}  // namespace slamscope
