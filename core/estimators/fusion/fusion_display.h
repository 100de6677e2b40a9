#pragma once

#include "core/estimators/fusion/pose_fusion.h"
#include "core/model/fusion_report.h"

namespace slamscope {

/// Reports a PoseFusion, and keeps the paths that each of its two inputs would give alone.
class FusionDisplay {
 public:
  void predict(std::span<const ImuStep> steps);
  /// `pose` is the frame's last from the source, and `correction` the last that a pose made.
  void describe(const PoseFusion& fusion, const std::optional<Se3>& pose,
                const std::optional<PoseCorrection>& correction, const FusionOptions& options,
                FrameReport& report);

 private:
  /// Dead reckoning from the state that the first alignment gave.
  std::optional<Vehicle> imu_only_;
  SharedList<Vec3f> imu_path_;
  SharedList<Vec3f> vision_path_;
  bool vision_path_open_ = false;
};

}  // namespace slamscope
