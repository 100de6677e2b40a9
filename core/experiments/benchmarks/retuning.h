#pragma once

#include "core/evaluation/error_statistics.h"
#include "core/playback/engine.h"

namespace slamscope {

/// The change that a user is likeliest to make: ψ if the estimator has it, or else its first live
/// real number that leaves the front end alone, moved by a quarter. Nothing if there is none.
std::optional<ParameterChange> typical_change(const RunSpec& spec);

/// Makes `change` from each of ten frames on, and measures the seconds until that frame's new
/// report can be read. `run` is finished, and is left unfinished.
ErrorStatistics time_changes_from_here(Engine& engine, RunId run, const ParameterChange& change);

}  // namespace slamscope
