#include "core/estimators/fusion/estimated_poses.h"

#include <algorithm>
#include <utility>

namespace slamscope {

SourceNews EstimatedPoses::step(const Frame& frame, FrameReport& report) {
  unshown_ = estimator_->step(frame);
  SourceNews news;
  if (unshown_.state == TrackingState::tracking && unshown_.pose)
    news.poses = {{frame.time, unshown_.pose->world_from_body}};
  if (unshown_.state == TrackingState::coasting && unshown_.pose)
    news.attitude_in_place = unshown_.pose->world_from_body.rotation;
  news.new_world = estimator_->world_change().is_new;
  news.jumped = estimator_->world_change().jumped;
  for (Event& event : unshown_.events) {
    // The IMU carries the run through what is a failure to the camera alone.
    event.severity = std::min(event.severity, Severity::warning);
  }
  if (news.new_world) map_.begin_piece(frame.index);

  report.events = std::move(unshown_.events);
  report.features = std::move(unshown_.features);
  report.candidates = std::move(unshown_.candidates);
  report.series = std::move(unshown_.series);
  report.timings = std::move(unshown_.timings);
  return news;
}

void EstimatedPoses::show_map(const std::optional<Sim3>& world_from_source, FrameReport& report) {
  map_.show(std::exchange(unshown_, {}), world_from_source, report);
}

LandmarkMap EstimatedPoses::final_map(LandmarkMap reported) const {
  const LandmarkMap revised = map_.moved(estimator_->revise({}).map);
  return revised.added_bytes() > 0 ? revised : reported;
}

}  // namespace slamscope
