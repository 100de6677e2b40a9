#pragma once

#include "core/geometry/sim3.h"
#include "core/model/estimator.h"

namespace slamscope {

/// What a source has to say at one frame.
struct SourceNews {
  /// Since the last frame: the body's attitude and the camera's position, in the source's world.
  Trajectory poses;
  /// Instead of a pose: the attitude, from a source that has not yet seen the camera travel.
  std::optional<So3> attitude_in_place;
  bool new_world = false;  ///< They have another origin and scale than those before.
  bool jumped = false;     ///< The source has closed a loop.
};

/// The visual system, as the black box that the paper takes it for.
class PoseSource {
 public:
  virtual ~PoseSource() = default;

  virtual std::unique_ptr<PoseSource> clone() const = 0;
  virtual void configure(const ParameterValues& /*values*/) {}
  virtual std::size_t bytes() const { return 0; }

  /// It may add its events, timings and features to `report`.
  virtual SourceNews step(const Frame& frame, FrameReport& report) = 0;
  /// Adds what it has mapped, in the filter's world if it is known where its own lies in that.
  virtual void show_map(const std::optional<Sim3>& /*world_from_source*/, FrameReport& /*report*/) {
  }
  virtual LandmarkMap final_map(LandmarkMap reported) const { return reported; }
};

/// The recording's `camera_poses`.
class GivenPoses final : public PoseSource {
 public:
  explicit GivenPoses(const So3& body_from_camera)
      : camera_from_body_(body_from_camera.inverse()) {}

  std::unique_ptr<PoseSource> clone() const override { return std::make_unique<GivenPoses>(*this); }
  SourceNews step(const Frame& frame, FrameReport& /*report*/) override {
    SourceNews news{frame.aiding.camera_poses};
    for (auto& [time, pose] : news.poses) pose.rotation = pose.rotation * camera_from_body_;
    return news;
  }

 private:
  So3 camera_from_body_;
};

}  // namespace slamscope
