#pragma once

#include <vector>

#include "core/experiments/run_summary.h"

namespace slamscope {

/// The mean over trials of a quantity at one frame.
struct FrameMean {
  double mean = 0;
  int trials = 0;

  void add(double value) { mean += (value - mean) / ++trials; }
};

/// A Monte Carlo study of one run, frame by frame, as far as its trials have come in.
struct TrialMeans {
  struct Frame {
    FrameMean position_nees;
    FrameMean orientation_nees;
    FrameMean squared_error;  ///< Of position.
    FrameMean variance;       ///< What the run expects that to be.
  };

  std::vector<Frame> frames;  ///< From the run's first.
  int trials = 0;
  int diverged = 0;

  void add(const RunSummary& trial);
  /// Of the frames that have this NEES, the share at which its mean is within the χ² bounds.
  std::optional<double> share_in_bounds(FrameMean Frame::* nees) const;
};

}  // namespace slamscope
