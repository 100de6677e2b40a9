#pragma once

#include "core/mapping/map/keyframe.h"
#include "core/model/frame.h"
#include "core/model/frame_report.h"
#include "core/model/rig.h"

namespace slamscope {

/// What the local filter and the aiding sensors have said since the last keyframe, in the filter's
/// own world.
class OdometrySegment {
 public:
  OdometrySegment(const Se3& keyframe_pose, Nanoseconds time)
      : start_(keyframe_pose), start_time_(time), imu_time_(time), last_{time, keyframe_pose} {}

  /// Call it with every frame's report.
  void observe(const Frame& frame, const FrameReport& report, const Rig& rig);

  /// The keyframe's body from the latest.
  Se3 motion() const { return start_.inverse() * last_.world_from_body; }
  /// `share` is the filter's usual error over its motion. `scale` and `depth` are in the map's
  /// unit.
  Odometry odometry(int keyframe, double share, double scale, double depth) const;
  /// Null if there are none, or too many to be of use.
  std::shared_ptr<const std::vector<ImuStep>> imu_steps() const;
  /// The height and the ranges, carried to the latest pose.
  KeyframeAids heights(const Rig& rig) const;

 private:
  Se3 start_;
  Nanoseconds start_time_;
  Nanoseconds imu_time_;
  std::vector<ImuStep> steps_;
  StampedPose last_;
  bool coasted_ = false;
  bool lost_ = false;
  double altitude_offsets_ = 0;  ///< The sum of the barometer's readings less the filter's heights.
  int altitudes_ = 0;
  std::vector<Beam> beams_;
};

}  // namespace slamscope
