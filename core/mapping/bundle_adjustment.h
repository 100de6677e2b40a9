#pragma once

#include "core/mapping/adjustment_problem.h"

namespace slamscope {

/// Solves `problem` with robust losses and moves the map to the result, unless the solve fails.
/// The record names the points by their ids in `map`.
Optimisation adjust(GlobalMap& map, const AdjustmentProblem& problem, int max_iterations);

}  // namespace slamscope
