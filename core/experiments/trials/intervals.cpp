#include "core/experiments/trials/intervals.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>

namespace slamscope {
namespace {

constexpr double kNormalQuantile = 1.959964;

/// The 97.5 % quantile of Student's t: from a table, then by its series in 1 / degrees.
double student_quantile(std::size_t degrees) {
  constexpr std::array kFew{12.706, 4.303, 3.182, 2.776, 2.571};
  if (degrees <= kFew.size()) return kFew.at(degrees - 1);
  const double x = 1 / static_cast<double>(degrees);
  return 1.960 + x * (2.372 + x * (2.822 + x * 2.556));
}

/// How many of `count` sorted values lie outside the median's interval on each side.
std::size_t outside_interval(std::size_t count) {
  const auto n = static_cast<double>(count);
  double log_chance = -n * std::numbers::ln2;  // Of exactly k values below the median.
  double tail = 0;
  for (std::size_t k = 0;; ++k) {
    tail += std::exp(log_chance);
    if (tail > 0.025) return std::max<std::size_t>(k, 1) - 1;
    log_chance += std::log((n - static_cast<double>(k)) / static_cast<double>(k + 1));
  }
}

}  // namespace

Estimate mean_of(std::span<const double> values) {
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  const double margin = values.size() < 2 ? std::numeric_limits<double>::infinity()
                                          : student_quantile(values.size() - 1) *
                                                std::sqrt(squares / (count - 1) / count);
  return {mean, mean - margin, mean + margin};
}

Estimate geometric_mean_of(std::span<const double> values) {
  std::vector<double> logarithms(values.size());
  std::ranges::transform(values, logarithms.begin(), [](double value) { return std::log(value); });
  const Estimate mean = mean_of(logarithms);
  return {std::exp(mean.value), std::exp(mean.low), std::exp(mean.high)};
}

Estimate median_of(std::vector<double> values) {
  std::ranges::sort(values);
  const std::size_t last = values.size() - 1;
  const std::size_t outside = outside_interval(values.size());
  return {(values[last / 2] + values[values.size() / 2]) / 2, values[outside],
          values[last - outside]};
}

Estimate share_of(int successes, int trials) {
  const double share = static_cast<double>(successes) / trials;
  const double pull = kNormalQuantile * kNormalQuantile / trials;
  const double centre = (share + pull / 2) / (1 + pull);
  const double margin = std::sqrt(pull * (share * (1 - share) + pull / 4)) / (1 + pull);
  return {share, std::max(0.0, centre - margin), std::min(1.0, centre + margin)};
}

}  // namespace slamscope
