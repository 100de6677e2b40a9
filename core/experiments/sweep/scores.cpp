#include "core/experiments/sweep/scores.h"

#include <algorithm>
#include <cmath>

namespace slamscope {
namespace {

std::vector<double> finite_values(std::span<const PointScore> scores, bool with_intervals,
                                  bool with_diverged) {
  std::vector<double> values;
  for (const PointScore& score : scores) {
    if (!score.median || (!with_diverged && 2 * score.diverged > score.finished)) continue;
    values.push_back(score.median->value);
    if (with_intervals) values.insert(values.end(), {score.median->low, score.median->high});
  }
  std::erase_if(values, [](double value) { return !std::isfinite(value); });
  return values;
}

}  // namespace

std::vector<PointScore> score_points(const SweepPlan& plan, const SweepResults& results,
                                     const Measure& measure) {
  std::vector<PointScore> scores(plan.points.size());
  for (std::size_t point = 0; point < scores.size(); ++point) {
    PointScore& score = scores[point];
    score.point = point;
    for (const auto& result :
         std::span(results).subspan(point * plan.jobs_a_point(), plan.jobs_a_point())) {
      if (!result) continue;
      ++score.finished;
      if (result->diverged) ++score.diverged;
      if (const auto value = result->score(measure)) score.values.push_back(*value);
    }
    if (!score.values.empty()) score.median = median_of(score.values);
  }
  return scores;
}

const PointScore* best_of(std::span<const PointScore> scores) {
  const auto rank = [](const PointScore& score) {
    return std::tuple(std::isinf(score.median->value), score.diverged, score.median->value);
  };
  const PointScore* best = nullptr;
  for (const PointScore& score : scores) {
    if (score.median && (best == nullptr || rank(score) < rank(*best))) best = &score;
  }
  return best;
}

double ValueScale::share(double value) const {
  const double inside = std::clamp(value, low, high);
  return logarithmic ? std::log(inside / low) / std::log(high / low)
                     : (inside - low) / (high - low);
}

std::vector<double> ValueScale::ticks() const {
  constexpr double kMost = 6;
  std::vector<double> values;
  if (logarithmic) {
    const double decades = std::log10(high) - std::log10(low);
    const int stride = static_cast<int>(std::ceil(decades / kMost));
    for (int power = static_cast<int>(std::floor(std::log10(low))); power <= std::log10(high);
         power += stride) {
      values.push_back(std::pow(10.0, power));
      if (decades < 2.5) values.insert(values.end(), {2 * values.back(), 5 * values.back()});
    }
  } else {
    const double least = (high - low) / kMost;
    const double decade = std::pow(10, std::floor(std::log10(least)));
    double step = 10 * decade;
    for (const double multiple : {5, 2, 1})
      step = multiple * decade >= least ? multiple * decade : step;
    for (int i = 0; i <= kMost; ++i) values.push_back((std::ceil(low / step) + i) * step);
  }
  std::erase_if(values, [&](double value) { return value < low || value > high; });
  return values;
}

ValueScale scale_for(std::span<const PointScore> scores, bool with_intervals) {
  std::vector<double> values = finite_values(scores, with_intervals, false);
  if (values.size() < 2) values = finite_values(scores, with_intervals, true);
  if (values.empty()) return {};
  const auto [low, high] = std::ranges::minmax(values);
  if (low > 0 && high > 10 * low) return {low, high, true};
  // Differences in the last digits should not fill the whole scale.
  const double margin =
      high == 0 && low == 0 ? 1 : std::max(0.0, 0.01 * std::abs(high) - (high - low) / 2);
  return {low - margin, high + margin};
}

}  // namespace slamscope
