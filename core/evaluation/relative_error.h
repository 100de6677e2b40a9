#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/evaluation/error_statistics.h"
#include "core/evaluation/pairing.h"

namespace slamscope {

/// The relative pose error (Sturm et al., 2012), in metres and radians.
struct RelativeError {
  ErrorStatistics translation;
  ErrorStatistics rotation;
};

/// Compares the motion from each pair to the one `interval` later, if there is one by twice that.
RelativeError relative_error(std::span<const PosePair> pairs, Nanoseconds interval);

/// Mean error over stretches of the path, relative to their length.
struct DriftRate {
  double length = 0;  ///< Of each stretch, or 0 for all lengths together.
  int segments = 0;
  double percent = 0;
  double degrees_per_100m = 0;
};

struct Drift {
  DriftRate overall;
  std::vector<DriftRate> by_length;
};

/// The measure of the KITTI benchmark (Geiger et al., 2012): stretches of 100, 200, ... 800 m that
/// start at every tenth pair. Empty if the path is no longer than 100 m.
std::optional<Drift> kitti_drift(std::span<const PosePair> pairs);

/// The length of the true path up to each pair.
std::vector<double> distances_travelled(std::span<const PosePair> pairs);

}  // namespace slamscope
