#pragma once

#include <filesystem>

#include "core/experiments/run_summary.h"

namespace slamscope {

/// Writes a finished run into `folder`: trajectory.tum, final.tum, map.ply, frames.csv, timing.csv
/// and, last, summary.json. All but timing.csv are the same for equal runs.
void write_run_files(const std::filesystem::path& folder, const RunSnapshot& run,
                     const RunSummary& summary, const Dataset& dataset);

}  // namespace slamscope
