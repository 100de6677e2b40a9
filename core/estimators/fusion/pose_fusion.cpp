#include "core/estimators/fusion/pose_fusion.h"

#include <fmt/core.h>

#include "core/estimators/fusion/replay.h"

namespace slamscope {
namespace {

constexpr std::size_t kRecentPoses = 60;
}  // namespace

void PoseFusion::predict(std::span<const ImuStep> steps, const ImuModel& imu) {
  imu_ = imu;
  if (filter_ && !steps.empty()) filter_->predict(steps, imu);
  window_.add(steps);
}

std::optional<PoseCorrection> PoseFusion::take(const StampedPose& pose,
                                               std::vector<Event>& events) {
  if (is_frozen(pose)) return std::nullopt;
  if (!last_pose_) {
    // What came before were attitudes alone.
    leave_rest();
    window_.clear();
  }
  const std::optional<PoseFilter> before = filter_;
  std::optional<PoseCorrection> correction;
  if (filter_ && filter_->link() && admit(pose, events)) {
    correction = filter_->correct(pose.world_from_body, noise_, options_);
    if (correction) {
      remember(pose);
    } else {
      events.push_back({Severity::failure, "Filter broke down",
                        "Its covariance is no longer positive, so it starts again."});
      expect_new_world();
      filter_.reset();
      return std::nullopt;
    }
  }
  if (last_pose_) {
    // A gap must not pass for the usual interval.
    const double interval = to_seconds(pose.time - last_pose_->time);
    interval_ =
        interval_ == 0 ? interval : std::lerp(interval_, std::min(interval, 3 * interval_), 0.2);
  }
  last_pose_ = pose;
  if (silent_ || joined()) still_ = false;
  jump_announced_ = silent_ = false;

  if (!joined() || checks_scale_) {
    window_.add(pose, before);
    if (!joined()) rest(events);
    search(events);
  }
  return correction;
}

void PoseFusion::expect_new_world() {
  if (filter_) filter_->unlink();
  probation_.reset();
  end_search();
}

TrackingState PoseFusion::conclude(Nanoseconds time, std::vector<Event>& events) {
  if (last_pose_ && !silent_ && time - last_pose_->time > patience()) {
    silent_ = true;
    events.push_back({Severity::warning, "Vision lost",
                      fmt::format("The source has given no new pose for {:.2f} s{}.",
                                  to_seconds(time - last_pose_->time),
                                  filter_ ? ", so the IMU goes on alone" : "")});
  }
  if (!filter_) return TrackingState::starting;
  if (silent_) return TrackingState::coasting;
  if (joined()) return TrackingState::tracking;
  return still_ ? TrackingState::still : TrackingState::coasting;
}

std::size_t PoseFusion::bytes() const {
  return sizeof(Mat<kFusionSize, kFusionSize>) + recent_.size() * sizeof(StampedPose) +
         window_.bytes();
}

bool PoseFusion::is_frozen(const StampedPose& pose) const {
  // Some systems repeat their last pose while they are lost.
  constexpr double kMoving = 0.1;  // m/s
  if (!filter_ || !last_pose_ || filter_->vehicle().velocity.norm() < kMoving) return false;
  const Se3& last = last_pose_->world_from_body;
  return last.translation == pose.world_from_body.translation &&
         last.rotation.quaternion().coeffs() == pose.world_from_body.rotation.quaternion().coeffs();
}

Nanoseconds PoseFusion::patience() const {
  return interval_ == 0 ? 2 * kSecond : std::max(150 * kMillisecond, from_seconds(3 * interval_));
}

void PoseFusion::remember(const StampedPose& pose) {
  rejections_ = {};
  recent_.push_back(pose);
  if (recent_.size() > kRecentPoses) recent_.erase(recent_.begin(), recent_.end() - kRecentPoses);
  noise_ = metric_noise(jitter_of(recent_), filter_->link()->scale, options_);
}

}  // namespace slamscope
