#pragma once

#include "core/experiments/sweep/job_store.h"
#include "core/io/tables/result_table.h"

namespace slamscope {

/// A row for each finished job. Only the last column, a time, differs between equal sweeps.
ResultTable results_table(const SweepPlan& plan, const SweepResults& results,
                          const JobStore& store);

/// A row for each point, with each measure's median and its interval. It holds no time.
ResultTable medians_table(const SweepPlan& plan, const SweepResults& results);

/// Writes both as results.csv and medians.csv, and report.html.
void write_sweep_results(const SweepPlan& plan, const SweepResults& results,
                         const std::filesystem::path& folder);

}  // namespace slamscope
