#pragma once

#include "core/estimators/fusion/pose_fusion.h"
#include "core/filtering/reports/stage_recorder.h"

namespace slamscope {

/// Records the stages of a PoseFusion, from its last pose to the next. Of a frame that has several
/// poses, that leaves the last one's.
class FusionStages {
 public:
  /// Before the prediction from `time` on. Nothing is recorded while there is no filter.
  FusionStages(const PoseFusion& fusion, Nanoseconds time);

  void predicted(std::span<const ImuSample> samples, Nanoseconds until);
  /// Before the fusion takes the pose, which is the last of `count`.
  void offered(const Se3& pose, std::size_t count);
  /// After it has.
  void taken(const std::optional<PoseCorrection>& correction, const FusionOptions& options);

  void add_to(FrameReport& report) &&;

 private:
  Belief belief() const;

  const PoseFusion* fusion_;
  Nanoseconds since_;
  std::optional<StageRecorder> stages_;
  std::optional<PoseMisfit> misfit_;
};

}  // namespace slamscope
