#pragma once

#include <algorithm>
#include <vector>

namespace slamscope {

/// The one of `values`, which must not be empty, that has this share of them below it.
inline double quantile(std::vector<double> values, double share) {
  const auto rank = static_cast<std::ptrdiff_t>(share * static_cast<double>(values.size()));
  const auto chosen = values.begin() + std::min(rank, std::ssize(values) - 1);
  std::ranges::nth_element(values, chosen);
  return *chosen;
}

/// The upper one for an even count.
inline double median(std::vector<double> values) { return quantile(std::move(values), 0.5); }

}  // namespace slamscope
