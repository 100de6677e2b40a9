#include "core/playback/playback_controller.h"

#include <gtest/gtest.h>

namespace slamscope {
namespace {

/// Frames 0 to 20, ten a second.
PlaybackController playing_controller() {
  std::vector<Nanoseconds> times;
  for (int i = 0; i <= 20; ++i) times.push_back(kSecond + i * 100 * kMillisecond);
  PlaybackController controller(times);
  controller.play();
  return controller;
}

TEST(PlaybackController, FollowsTheClockAtItsSpeedAndStopsAtTheEnd) {
  PlaybackController controller = playing_controller();
  EXPECT_FALSE(controller.advance(0.06, 20));
  EXPECT_TRUE(controller.advance(0.06, 20));
  controller.set_speed(2);
  controller.advance(0.2, 20);
  EXPECT_EQ(controller.frame(), 5);
  controller.advance(10, 20);
  EXPECT_EQ(controller.frame(), 20);
  EXPECT_FALSE(controller.playing());
  controller.toggle();
  EXPECT_EQ(controller.frame(), 0);
}

TEST(PlaybackController, WaitsAtTheEdgeAndDoesNotRushAfterwards) {
  PlaybackController controller = playing_controller();
  controller.advance(1.5, 3);
  EXPECT_EQ(controller.frame(), 3);
  EXPECT_TRUE(controller.waiting());
  controller.advance(0.01, 20);
  EXPECT_EQ(controller.frame(), 4);
  EXPECT_FALSE(controller.waiting());
  EXPECT_FALSE(controller.advance(1, -1)) << "a restarted run does not pull the cursor back";
}

TEST(PlaybackController, LoopsAndShowsBothEnds) {
  PlaybackController controller = playing_controller();
  controller.set_loop(FrameRange{7, 5});
  controller.play();
  for (const int expected : {6, 7, 5, 6}) {
    controller.advance(0.1, 20);
    EXPECT_EQ(controller.frame(), expected);
  }
}

TEST(PlaybackController, StepsAndJumpsBetweenEvents) {
  PlaybackController controller = playing_controller();
  controller.step(-10);
  EXPECT_EQ(controller.frame(), 0);
  EXPECT_FALSE(controller.advance(1, 20));
  const std::vector<TimelineEvent> events{{.frame = 4}, {.frame = 4}, {.frame = 9}};
  for (const int expected : {4, 9}) {
    EXPECT_TRUE(controller.next_event(events));
    EXPECT_EQ(controller.frame(), expected);
  }
  EXPECT_FALSE(controller.next_event(events));
  EXPECT_TRUE(controller.previous_event(events));
  EXPECT_EQ(controller.frame(), 4);
  EXPECT_FALSE(controller.previous_event(events));
}

}  // namespace
}  // namespace slamscope
