#include "core/estimators/ekf/take_off.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "core/filtering/kept_frame.h"

namespace slamscope {
namespace {

/// The first depths lean towards the guess, so it takes several rounds.
constexpr Nanoseconds kRevisionTime = 3500 * kMillisecond;
constexpr Nanoseconds kReplayInterval = 300 * kMillisecond;
constexpr double kGoodGuessLogRatio = 0.2;

}  // namespace

bool TakeOff::revise(const Frame& frame, const FilterOptions& options, SlamFilter& filter,
                     FrameReport& report) {
  frames_.push_back(without_images(frame));
  if (!depth_known_since_ && !filter.map().knows_scene_depth()) {
    forget_the_wait(filter, report.state == TrackingState::still);
    return false;
  }
  if (!depth_known_since_) depth_known_since_ = frame.time;
  over_ = frame.time - *depth_known_since_ > kRevisionTime || !sees_the_same_scene(filter);
  const bool guessed_well =
      std::abs(std::log(filter.map().scene_depth() / guess_)) < kGoodGuessLogRatio;
  const bool too_soon = last_replay_ && frame.time - *last_replay_ < kReplayInterval;
  if (over_ || guessed_well || too_soon) return false;
  last_replay_ = frame.time;
  replay(options, filter, report);
  return true;
}

void TakeOff::forget_the_wait(const SlamFilter& filter, bool still) {
  const Nanoseconds stride = still ? 2 * kSecond : 5 * kSecond;
  if (frames_.back().time - frames_[later_frames_].time < stride) return;
  if (later_) before_ = *later_;
  frames_.erase(frames_.begin(), frames_.begin() + static_cast<std::ptrdiff_t>(later_frames_));
  later_ = filter;
  later_frames_ = frames_.size();
}

bool TakeOff::sees_the_same_scene(const SlamFilter& filter) const {
  const std::vector<StateLandmark>& first = before_.state().landmarks();
  const auto is_left = [&](const StateLandmark& landmark) {
    return std::ranges::count(filter.state().landmarks(), landmark.id, &StateLandmark::id) > 0;
  };
  return 2 * std::ranges::count_if(first, is_left) >= std::ssize(first);
}

void TakeOff::replay(const FilterOptions& options, SlamFilter& filter, FrameReport& report) {
  const double depth = filter.map().scene_depth();
  filter = before_;
  filter.guess_depth(depth);
  for (const Frame& frame : frames_) report = filter.step(frame, options);
  report.events.push_back(
      {Severity::info, "Take-off revised",
       fmt::format("The scene is {:.1f} m away, not {:.1f} m, so the last {:.1f} s were filtered "
                   "again.",
                   depth, guess_, to_seconds(frames_.back().time - frames_.front().time))});
  guess_ = depth;
}

std::size_t TakeOff::bytes() const {
  std::size_t total = before_.bytes() + (later_ ? later_->bytes() : 0);
  for (const Frame& frame : frames_) total += bytes_of(frame);
  return total;
}

}  // namespace slamscope
