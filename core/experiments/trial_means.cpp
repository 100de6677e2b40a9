#include "core/experiments/trial_means.h"

#include <map>

namespace slamscope {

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
