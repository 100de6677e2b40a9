#pragma once

#include "core/experiments/sweep/plan.h"
#include "core/experiments/trials/intervals.h"

namespace slamscope {

/// What the finished jobs of one point come to in one measure.
struct PointScore {
  std::size_t point = 0;
  int finished = 0;
  int diverged = 0;
  std::vector<double> values;      ///< Those of the diverged jobs too.
  std::optional<Estimate> median;  ///< It may be infinite: see RunResult::score.
};

/// One for each point.
std::vector<PointScore> score_points(const SweepPlan& plan, const SweepResults& results,
                                     const Measure& measure);

/// The lowest median among those with the fewest diverged jobs. Null if none has a median.
const PointScore* best_of(std::span<const PointScore> scores);

/// Places values along an axis or a row of colours.
struct ValueScale {
  double low = 0;
  double high = 1;
  bool logarithmic = false;

  /// 0 at `low` and 1 at `high`, and no farther.
  double share(double value) const;
  /// A few round values in the range.
  std::vector<double> ticks() const;
};

/// Covers the medians, and for `with_intervals` those too. Points where most jobs diverged may
/// fall outside, so that they do not flatten the rest.
ValueScale scale_for(std::span<const PointScore> scores, bool with_intervals);

}  // namespace slamscope
