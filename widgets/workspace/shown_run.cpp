#include "widgets/workspace/shown_run.h"

#include "core/playback/snapshot_evaluation.h"
#include "widgets/style/theme.h"

namespace slamscope {

QColor ShownRun::color() const {
  return faded(theme().run(static_cast<std::size_t>(slot)), ghost ? 0.45 : 1);
}

void ShownRun::update(std::shared_ptr<const RunSnapshot> later, const Dataset& dataset) {
  if (snapshot && snapshot->revision != later->revision) placed_pairs = 0;
  snapshot = std::move(later);
  evaluation = std::make_shared<const RunEvaluation>(evaluate_snapshot(*snapshot, dataset));
  const std::optional<Accuracy>& accuracy = evaluation->accuracy;
  if (!accuracy) return;
  if (snapshot->finished()) {
    truth_from_run = accuracy->truth_from_estimate;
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
