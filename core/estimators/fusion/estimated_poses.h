#pragma once

#include "core/estimators/fusion/moved_map.h"
#include "core/estimators/fusion/pose_source.h"
#include "core/estimators/owned.h"
#include "core/mapping/visual_odometry.h"

namespace slamscope {

/// The poses of an estimator that has one camera and no scale, and so puts the body at the camera.
/// It coasts while it waits for parallax.
class EstimatedPoses final : public PoseSource {
 public:
  EstimatedPoses(std::unique_ptr<VisualOdometry> estimator, const Vec3& lever)
      : estimator_(std::move(estimator)), map_(lever) {}

  std::unique_ptr<PoseSource> clone() const override {
    return std::make_unique<EstimatedPoses>(*this);
  }
  void configure(const ParameterValues& values) override { estimator_->configure(values); }
  std::size_t bytes() const override { return sizeof(*this) + estimator_->bytes(); }

  SourceNews step(const Frame& frame, FrameReport& report) override;
  void show_map(const std::optional<Sim3>& world_from_source, FrameReport& report) override;
  LandmarkMap final_map(LandmarkMap reported) const override;

 private:
  Owned<VisualOdometry> estimator_;
  MovedMap map_;
  FrameReport unshown_;  ///< The estimator's, from `step` until `show_map`.
};

}  // namespace slamscope
