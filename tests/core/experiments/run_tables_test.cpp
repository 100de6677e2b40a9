#include "core/experiments/run_tables.h"

#include <gmock/gmock.h>

namespace slamscope {
namespace {

constexpr Series kSpeed{"speed", "Speed", "speed", "m/s"};

/// A frame without a pose, then one with everything.
class TwoFrames : public testing::Test {
 protected:
  TwoFrames() {
    const Mat6 covariance = Vec6(1, 4, 9, 16, 25, 36).asDiagonal();
    digests_ = {std::make_shared<FrameDigest>(
                    FrameDigest{.frame = 4,
                                .time = 10,
                                .state = TrackingState::lost,
                                .events = {{Severity::failure, "=A1", "say \"no\",\nthen"}},
                                .timings = {{"front end", 0.002}}}),
                std::make_shared<FrameDigest>(FrameDigest{
                    .frame = 5,
                    .time = 20,
                    .state = TrackingState::tracking,
                    .pose = PoseEstimate{{.translation = Vec3(1, 2, 3.5)}, covariance},
                    .innovation = InnovationTest{1.5, 2},
                    .verdict_counts = {5, 4, 3, 2, 1},
                    .active_landmarks = 7,
                    .series = {{&kSpeed, 0.25}},
                    .timings = {{"correct", 0.001}, {"front end", 0.004}, {"correct", 0.002}}})};
    run.frames = digests_;
  }

  RunSnapshot run{.first_frame = 4, .last_frame = 5};

 private:
  std::vector<std::shared_ptr<const FrameDigest>> digests_;
};

TEST_F(TwoFrames, FillTheirColumnsAndKeepTextFromBeingAFormula) {
  EXPECT_THAT(
      frames_csv(run),
      testing::EndsWith("active_landmarks,speed,events\n"
                        "4,10,lost,,,,,,,,,,,,,,,,0,0,0,0,0,0,,\"'=A1: say \"\"no\"\", then\"\n"
                        "5,20,tracking,1,2,3.5,0,0,0,1,4,5,6,1,2,3,1.5,2,5,4,3,2,1,7,0.25,\n"));
}

TEST_F(TwoFrames, AddUpAStageThatRanTwice) {
  EXPECT_EQ(timing_csv(run), "frame,front_end_ms,correct_ms\n4,2.000,0.000\n5,4.000,3.000\n");
  EXPECT_DOUBLE_EQ(mean_stage_times(run).at(1).seconds, 0.0015);
}

}  // namespace
}  // namespace slamscope
