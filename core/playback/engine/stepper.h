#pragma once

#include <memory>

#include "core/playback/engine/rewinder.h"
#include "core/playback/engine/workspace.h"

namespace slamscope::engine {

/// Steps the estimator of one run. All reports come from here, first or recomputed, in the window
/// or headless. What the estimator throws in a step is an event. One thread uses it at a time.
class Stepper {
 public:
  Stepper(Workspace& workspace, std::shared_ptr<const RunSpec> spec, Lineage lineage);

  /// See Rewinder.
  void aim(int target) { rewinder_.aim(target); }
  int next_frame() const { return rewinder_.next_frame(); }

  /// Computes and caches the report of next_frame(). `tracked` is null without a front end.
  std::shared_ptr<const FrameReport> step(const std::shared_ptr<const TrackedFrame>& tracked);

  /// Of the estimator after the last step. An estimator that has failed has no state to show, and
  /// revises nothing. `revise` passes on what the estimator throws.
  StateView inspect() const;
  RunOutcome revise(const RunOutcome& reported) const;

 private:
  FrameReport step_estimator(std::unique_ptr<Estimator>& estimator, const Frame& frame) const;

  Workspace* workspace_;
  std::shared_ptr<const RunSpec> spec_;
  Rewinder<EstimatorState> rewinder_;
};

}  // namespace slamscope::engine
