#pragma once

#include "core/experiments/sweep/scores.h"

namespace slamscope {

/// One HTML page that needs no other file and runs no script.
std::string sweep_report(const SweepPlan& plan, const SweepResults& results);

}  // namespace slamscope
