#include "core/playback/playback_controller.h"

#include <algorithm>
#include <utility>

namespace slamscope {

PlaybackController::PlaybackController(std::vector<Nanoseconds> frame_times)
    : frame_times_(std::move(frame_times)) {}

void PlaybackController::play() {
  const FrameRange range = loop_.value_or(FrameRange{0, last_frame()});
  if (frame_ < range.first || frame_ >= range.last) seek(range.first);
  playing_ = true;
}

void PlaybackController::seek(int frame) {
  frame_ = std::clamp(frame, 0, last_frame());
  time_in_frame_ = 0;
  waiting_ = false;
}

void PlaybackController::step(int frames) {
  pause();
  seek(frame_ + std::clamp(frames, -last_frame(), last_frame()));
}

void PlaybackController::set_speed(double speed) {
  if (std::isfinite(speed)) speed_ = std::clamp(speed, kMinSpeed, kMaxSpeed);
}

void PlaybackController::set_loop(std::optional<FrameRange> loop) {
  if (loop) {
    if (loop->last < loop->first) std::swap(loop->first, loop->last);
    loop = {std::clamp(loop->first, 0, last_frame()), std::clamp(loop->last, 0, last_frame())};
  }
  loop_ = loop;
}

bool PlaybackController::next_event(std::span<const TimelineEvent> events) {
  const auto next = std::ranges::upper_bound(events, frame_, {}, &TimelineEvent::frame);
  if (next == events.end()) return false;
  step(next->frame - frame_);
  return true;
}

bool PlaybackController::previous_event(std::span<const TimelineEvent> events) {
  const auto next = std::ranges::lower_bound(events, frame_, {}, &TimelineEvent::frame);
  if (next == events.begin()) return false;
  step((next - 1)->frame - frame_);
  return true;
}

bool PlaybackController::advance(double seconds, int edge) {
  if (!playing_) return false;
  const int start = frame_;
  const int end = loop_ ? loop_->last : last_frame();
  time_in_frame_ += from_seconds(std::max(0.0, seconds) * speed_);
  waiting_ = false;

  while (frame_ < end && time_in_frame_ >= duration_of(frame_)) {
    if (frame_ >= edge) {
      // Time spent waiting is not owed, or playback would rush on once the frames arrive.
      time_in_frame_ = duration_of(frame_);
      waiting_ = true;
      break;
    }
    time_in_frame_ -= duration_of(frame_++);
  }
  if (frame_ >= end) {
    if (!loop_) {
      pause();
    } else if (frame_ == start && time_in_frame_ >= duration_of(frame_)) {
      seek(loop_->first);
    }
  }
  return frame_ != start;
}

Nanoseconds PlaybackController::duration_of(int frame) const {
  if (last_frame() == 0) return 0;
  // The last frame lasts as long as the one before it.
  const auto index = static_cast<std::size_t>(std::min(frame, last_frame() - 1));
  return frame_times_[index + 1] - frame_times_[index];
}

}  // namespace slamscope
