#include "core/evaluation/error_statistics.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace slamscope {

ErrorStatistics statistics_of(std::vector<double> errors) {
  if (errors.empty()) return {};
  const auto count = static_cast<double>(errors.size());
  const auto middle = errors.begin() + std::ssize(errors) / 2;
  std::ranges::nth_element(errors, middle);
  const double below = errors.size() % 2 == 1 ? *middle : *std::max_element(errors.begin(), middle);
  const double squares = std::inner_product(errors.begin(), errors.end(), errors.begin(), 0.0);
  return {.count = static_cast<int>(errors.size()),
          .rmse = std::sqrt(squares / count),
          .mean = std::accumulate(errors.begin(), errors.end(), 0.0) / count,
          .median = (below + *middle) / 2,
          .max = *std::max_element(middle, errors.end())};
}

}  // namespace slamscope
