#pragma once

#include "app/cli/terminal.h"
#include "core/experiments/run_summary.h"

namespace slamscope::cli {

Table accuracy_rows(const Accuracy& accuracy);

/// Coverage, accuracy, consistency, and what went wrong first.
Table summary_rows(const RunSummary& summary, const RunSpec& spec);

}  // namespace slamscope::cli
