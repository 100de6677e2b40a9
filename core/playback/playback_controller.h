#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/playback/timeline.h"

namespace slamscope {

/// Both ends included.
struct FrameRange {
  int first = 0;
  int last = 0;

  bool operator==(const FrameRange&) const = default;
};

/// The cursor on the timeline. It has no clock of its own: the window tells it how much time
/// passed.
class PlaybackController {
 public:
  static constexpr double kMinSpeed = 0.01;
  static constexpr double kMaxSpeed = 100;

  /// `frame_times` is not empty.
  explicit PlaybackController(std::vector<Nanoseconds> frame_times);

  int frame() const { return frame_; }
  int last_frame() const { return static_cast<int>(frame_times_.size()) - 1; }
  bool playing() const { return playing_; }
  /// Playing, but held up at the edge of what is computed.
  bool waiting() const { return playing_ && waiting_; }
  double speed() const { return speed_; }
  const std::optional<FrameRange>& loop() const { return loop_; }

  /// At the end, or outside the loop, it starts over.
  void play();
  void pause() { playing_ = false; }
  void toggle() { playing_ ? pause() : play(); }
  /// Goes to any frame, computed or not, and keeps playing if it was.
  void seek(int frame);
  /// Pauses, and moves by `frames`, which may be negative.
  void step(int frames);
  /// 1 is real time.
  void set_speed(double speed);
  void set_loop(std::optional<FrameRange> loop);

  /// Pause at the nearest event after or before the cursor. False if there is none.
  bool next_event(std::span<const TimelineEvent> events);
  bool previous_event(std::span<const TimelineEvent> events);

  /// Lets `seconds` of wall time pass, never moving on past `edge` (see computed_edge). Pauses at
  /// the end, unless there is a loop. True if the frame changed.
  bool advance(double seconds, int edge);

 private:
  Nanoseconds duration_of(int frame) const;

  std::vector<Nanoseconds> frame_times_;
  int frame_ = 0;
  Nanoseconds time_in_frame_ = 0;
  bool playing_ = false;
  bool waiting_ = false;
  double speed_ = 1;
  std::optional<FrameRange> loop_;
};

}  // namespace slamscope
