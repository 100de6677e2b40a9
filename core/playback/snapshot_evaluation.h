#pragma once

#include "core/evaluation/run_evaluation.h"
#include "core/playback/run_snapshot.h"

namespace slamscope {

/// Scores the frames computed so far, with the alignments that suit the run: Sim(3) if it is not
/// metric. The result has one entry for each of `run.frames`.
RunEvaluation evaluate_snapshot(const RunSnapshot& run, const Dataset& dataset);

}  // namespace slamscope
