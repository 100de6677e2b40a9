#pragma once

#include "core/experiments/sweep/scores.h"

// The pictures of a sweep's report, each an <svg> element that its style sheet colours.

namespace slamscope {

struct ScoreLine {
  std::string label;
  /// One for each value of the axis, or a single one for a run that the axis does not concern.
  std::vector<PointScore> scores;
};

/// "0.12 (0.10 to 0.15)", "no result" for an infinite median, or "–" for none.
std::string describe_score(const PointScore& score);

/// A row for each line's single score, with every job as a dot.
std::string dot_plot_svg(std::span<const ScoreLine> lines, const std::string& measure);

std::string curves_svg(const SweepAxis& across, std::span<const ScoreLine> lines,
                       const std::string& measure);

/// `scores` has a value of `across` after another, and within each the values of `up`.
std::string heat_map_svg(const SweepAxis& across, const SweepAxis& up,
                         std::span<const PointScore> scores, const std::string& title);

}  // namespace slamscope
