#pragma once

#include "core/experiments/sweep/plan.h"

namespace slamscope {

struct SweepTiming {
  struct Cost {
    double wall_seconds = 0;
    double cpu_seconds = 0;
  };

  Cost first;  ///< The middle job alone, as `slamscope-cli run` makes it: the best of three.
  Cost all;    ///< Every job, from nothing.
};

/// Nothing else in the process should be at work meanwhile.
SweepTiming time_sweep(const SweepPlan& plan, int threads, const Progress& progress = {});

}  // namespace slamscope
