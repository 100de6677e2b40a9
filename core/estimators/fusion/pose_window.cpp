#include "core/estimators/fusion/pose_window.h"

#include <algorithm>

namespace slamscope {

void PoseWindow::add(std::span<const ImuStep> steps) {
  if (empty()) return;
  steps_.insert(steps_.end(), steps.begin(), steps.end());
  for (const ImuStep& step : steps) seconds_of_steps_ += step.seconds;
  if (seconds_of_steps_ > kLongestSeconds) clear();
}

void PoseWindow::add(const StampedPose& pose, std::optional<PoseFilter> filter) {
  constexpr std::size_t kFewestPoses = 16;
  entries_.push_back(
      std::make_shared<const WindowEntry>(WindowEntry{pose, std::move(steps_), std::move(filter)}));
  steps_.clear();
  seconds_of_steps_ = 0;
  while (entries_.size() > kFewestPoses && seconds_of(entries().subspan(1)) > kLongestSeconds)
    entries_.erase(entries_.begin());
}

void PoseWindow::keep_last(double seconds) {
  entries_.erase(entries_.begin(), entries_.end() - std::ssize(last_seconds(entries_, seconds)));
}

double seconds_of(PoseSpan span) {
  return span.empty() ? 0 : to_seconds(span.back()->pose.time - span.front()->pose.time);
}

PoseSpan last_seconds(PoseSpan span, double seconds) {
  while (span.size() > 1 && seconds_of(span.subspan(1)) >= seconds) span = span.subspan(1);
  return span;
}

Trajectory poses_of(PoseSpan span) {
  Trajectory poses;
  poses.reserve(span.size());
  for (const auto& entry : span) poses.push_back(entry->pose);
  return poses;
}

bool stays_in_place(PoseSpan span) {
  constexpr std::size_t kFewestPoses = 8;
  constexpr double kSignificant = 4;
  constexpr double kUnfeltSpeed = 0.05;
  if (span.size() < kFewestPoses) return false;

  const Trajectory poses = poses_of(span);
  const std::size_t half = poses.size() / 2;
  Vec3 shift = Vec3::Zero();
  for (std::size_t i = 0; i < half; ++i) {
    shift += poses[i + half].world_from_body.translation - poses[i].world_from_body.translation;
  }
  if (shift.norm() > kSignificant * std::sqrt(2 * half) * jitter_of(poses).position) return false;

  // Gravity and the bias make the integral of the specific force a straight line.
  std::vector<Vec3> integrals{Vec3::Zero()};
  for (std::size_t i = 1; i < span.size(); ++i) {
    Vec3 push = Vec3::Zero();
    for (const ImuStep& step : span[i]->steps) push += step.seconds * step.accel;
    const So3 halfway =
        interpolate(poses[i - 1].world_from_body, poses[i].world_from_body, 0.5).rotation;
    integrals.emplace_back(integrals.back() + halfway * push);
  }
  for (std::size_t i = 1; i < span.size(); ++i) {
    const double share = seconds_of(span.first(i + 1)) / seconds_of(span);
    if ((integrals[i] - share * integrals.back()).norm() > kUnfeltSpeed) return false;
  }
  return true;
}

}  // namespace slamscope
