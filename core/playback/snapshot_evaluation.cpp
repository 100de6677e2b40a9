#include "core/playback/snapshot_evaluation.h"

namespace slamscope {

RunEvaluation evaluate_snapshot(const RunSnapshot& run, const Dataset& dataset) {
  std::vector<FrameEstimate> frames;
  frames.reserve(run.frames.size());
  for (const auto& frame : run.frames)
    frames.push_back({frame->time, frame->pose, frame->innovation});
  return evaluate_run(
      frames, dataset.truth,
      evaluation_options(dataset.recording->rig(), run.metric(), run.spec->starts_from_truth()));
}

}  // namespace slamscope
