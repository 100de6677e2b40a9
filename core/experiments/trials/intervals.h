#pragma once

#include <span>
#include <vector>

namespace slamscope {

/// A figure with its 95 % confidence interval. Too few values make that infinite.
struct Estimate {
  double value = 0;
  double low = 0;
  double high = 0;
};

// None of the lists may be empty.

/// By Student's t.
Estimate mean_of(std::span<const double> values);
/// The same on the logarithms, for errors and ratios, which are positive and skewed.
Estimate geometric_mean_of(std::span<const double> values);

/// The fewest values whose extremes hold their median 95 times in 100.
inline constexpr int kFewestForMedianInterval = 6;

/// Between two of the values, so it assumes no distribution and tolerates infinite ones. With too
/// few for that, the interval is their range.
Estimate median_of(std::vector<double> values);

/// By Wilson's score.
Estimate share_of(int successes, int trials);

}  // namespace slamscope
