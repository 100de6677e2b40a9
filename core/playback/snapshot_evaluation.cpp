#include "core/playback/snapshot_evaluation.h"

namespace slamscope {

RunEvaluation evaluate_snapshot(const RunSnapshot& run, const Dataset& dataset) {
  std::vector<FrameEstimate> frames;
  frames.reserve(run.frames.size());
  for (const auto& frame : run.frames)
    frames.push_back({frame->time, frame->pose, frame->innovation});
  EvaluationOptions options =
      evaluation_options(dataset.recording->rig(), run.metric(), run.spec->starts_from_truth());
  // Another system's world need not be level, whatever sensors the recording has.
  if (run.spec->imported) options.gauge = options.alignment;
  return evaluate_run(frames, dataset.truth, options);
}

}  // namespace slamscope
