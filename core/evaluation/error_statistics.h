#pragma once

#include <vector>

namespace slamscope {

/// All zero where there is nothing to count.
struct ErrorStatistics {
  int count = 0;
  double rmse = 0;
  double mean = 0;
  double median = 0;
  double max = 0;
};

ErrorStatistics statistics_of(std::vector<double> errors);

}  // namespace slamscope
