#include "widgets/workspace/shown_run.h"

#include "core/model/dense_report.h"
#include "core/model/fusion_report.h"
#include "core/model/particle_report.h"
#include "core/playback/snapshot_evaluation.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

bool is_revised(const RunSnapshot& run) {
  const auto same = [](const StampedPose& a, const StampedPose& b) {
    constexpr double kRounding = 1e-9;
    return (a.world_from_body.translation - b.world_from_body.translation).norm() < kRounding;
  };
  return run.finished() && !std::ranges::equal(run.outcome->trajectory, run.trajectory(), same);
}

bool saw_no_features(const RunSnapshot& run) {
  return std::ranges::all_of(
      run.frames, [](const auto& frame) { return std::ranges::max(frame->verdict_counts) == 0; });
}

}  // namespace

QColor ShownRun::color() const {
  return faded(theme().run(static_cast<std::size_t>(slot)), ghost ? 0.45 : 1);
}

void ShownRun::take_newest(const FrameReport& report) {
  const auto new_mapping = report.parts.find<MappingReport>();
  const auto new_dense = report.parts.find<DenseReport>();
  if (new_mapping) mapping = new_mapping;
  if (new_dense) dense = new_dense;
  if (new_mapping || new_dense) {
    mapped_revision = snapshot->revision;
  } else if (snapshot->finished() && mapped_revision != snapshot->revision) {
    // A change has made it a run without a map.
    mapping.reset();
    dense.reset();
  }
  if (auto part = report.parts.find<FusionReport>()) fusion = std::move(part);
  if (report.parts.find<ParticleReport>()) has_particles = true;
}

void ShownRun::update(std::shared_ptr<const RunSnapshot> later, const Dataset& dataset) {
  if (snapshot && snapshot->revision != later->revision) {
    placed_pairs = 0;
    // It will have one again, and its tabs should not blink meanwhile.
    if (mapping) mapping = std::make_shared<const MappingReport>();
  }
  snapshot = std::move(later);
  evaluation = std::make_shared<const RunEvaluation>(evaluate_snapshot(*snapshot, dataset));
  const std::optional<Accuracy>& accuracy = evaluation->accuracy;
  revised = is_revised(*snapshot);
  if (snapshot->finished()) featureless = evaluation->coverage > 0 && saw_no_features(*snapshot);
  final_accuracy.reset();
  if (!accuracy) return;
  if (revised) {
    const auto pairs = pair_by_time(snapshot->outcome->trajectory, dataset.truth.trajectory);
    if (!pairs.empty()) final_accuracy = measure_accuracy(pairs, accuracy->alignment);
  }
  if (snapshot->finished()) {
    truth_from_run = (final_accuracy ? final_accuracy : accuracy)->truth_from_estimate;
    fitted_start = evaluation->truth_from_gauge;
    return;
  }
  // A retuned run that starts as it did stays where it lay, so the map holds still under a slider.
  constexpr double kSame = 1e-6;
  if (fitted_start &&
      (fitted_start->inverse() * evaluation->truth_from_gauge).log().norm() < kSame) {
    return;
  }
  fitted_start.reset();
  if (accuracy->pairs >= 2 * placed_pairs) {
    // Only an unknown scale makes this one change, and then ever more rarely.
    truth_from_run = evaluation->truth_from_gauge;
    placed_pairs = accuracy->pairs;
  }
}

}  // namespace slamscope
