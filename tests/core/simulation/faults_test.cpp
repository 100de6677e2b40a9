#include <algorithm>

#include <gmock/gmock.h>
#include <opencv2/core.hpp>

#include "core/simulation/faults/fault_injector.h"
#include "core/simulation/faults/fault_yaml.h"
#include "core/simulation/scenarios/scenario_file.h"
#include "core/simulation/simulate.h"
#include "tests/support/refusal.h"

namespace slamscope {
namespace {

using testing::HasSubstr;

const Recording& plain_recording() {
  static const Dataset data = simulate({.duration = 3,
                                        .rig = {{default_camera(), default_camera()}, kDefaultImu},
                                        .landmark_count = 0});
  return *data.recording;
}

FaultInjector injector(const char* fault, std::uint64_t seed = 1) {
  return {plain_recording(), {parse_fault(fault)}, Random(seed)};
}

/// How far the fault moves each of 4000 tracks, and then as many keypoints.
std::vector<Vec2f> errors(const char* fault, int frame) {
  const Vec2f middle(320, 240);
  Features features;
  for (FeatureId id = 0; id < 4000; ++id) {
    features.tracks.push_back({id, middle});
    features.keypoints.push_back({middle});
  }
  injector(fault).spoil_features(features, frame);
  std::vector<Vec2f> moved;
  moved.reserve(8000);
  for (const Track& track : features.tracks) moved.emplace_back(track.pixel - middle);
  for (const Keypoint& keypoint : features.keypoints) moved.emplace_back(keypoint.pixel - middle);
  return moved;
}

double share_beyond(const std::vector<Vec2f>& moved, float length) {
  const auto count =
      std::ranges::count_if(moved, [&](const Vec2f& e) { return e.norm() > length; });
  return static_cast<double>(count) / static_cast<double>(moved.size());
}

TEST(Faults, EveryKindSurvivesBeingWritten) {
  for (const FaultInfo& info : fault_kinds()) {
    EXPECT_EQ(&info_of(info.kind), &info);
    Fault fault = default_fault(info.kind, 0.1, 1 / 3.0);
    for (const Parameter& setting : info.settings) fault.set(setting.key, setting.max / 3);
    EXPECT_EQ(parse_fault(format_fault(fault)), fault);
    EXPECT_EQ(read_fault(parse_yaml(fault_yaml(fault), "fault")), fault);
    EXPECT_EQ(parse_fault(info.name), default_fault(info.kind));
  }
  EXPECT_EQ(describe_fault(parse_fault(" blur @ 3 : 5 , sigma = 2")),
            "Blur from 3 s to 5 s, sigma 2 px");
}

TEST(Faults, MistakesAreRefusedWithTheirCause) {
  const std::map<std::string, std::string> mistakes{{"fog@1", "blackout"},
                                                    {"blur@soon", "soon"},
                                                    {"blur@nan", "nan"},
                                                    {"blur@-1:", "not -1"},
                                                    {"blur@1:2:3", "2:3"},
                                                    {"blur@5:3", "end after"},
                                                    {"blur,sigm=2", "'sigma'"},
                                                    {"blur,sigma=99", "0.1 to 30"},
                                                    {"blur,sigma=1,sigma=2", "twice"},
                                                    {"blackout,sigma=1", "no settings"}};
  for (const auto& [text, cause] : mistakes) {
    EXPECT_THAT(refusal_of([&text] { parse_fault(text); }), HasSubstr(cause));
  }
  for (const std::string rest :
       {"faults: [blur]", "faults: [{kind: blackout, from: 31}]", "faults: [gyro-bias]\nimu: false",
        "faults: [pixel-bias]\noutput: images", "faults: [attitude-drift]",
        "faults: [height-scale]\nattitude: true"}) {
    EXPECT_THAT(refusal_of([&] { parse_scenario("version: 1\n" + rest, "bad.yaml"); }),
                AllOf(HasSubstr("bad.yaml:2"), HasSubstr("would do nothing")));
  }
}

TEST(Faults, PixelErrorsHaveTheirDistributions) {
  // For Student's t in the plane, P(r > x) = (1 + x² / dof)^(−dof / 2).
  const auto heavy = errors("heavy-tails,scale=2,dof=3", 5);
  EXPECT_NEAR(share_beyond(heavy, 2), std::pow(4 / 3.0, -1.5), 0.02);
  EXPECT_NEAR(share_beyond(heavy, 10), std::pow(28 / 3.0, -1.5), 0.007);

  const auto wrong = errors("false-matches,share=0.2,distance=40", 5);
  EXPECT_NEAR(share_beyond(wrong, 9.99F), 0.2, 0.015);
  EXPECT_EQ(share_beyond(wrong, 0), share_beyond(wrong, 9.99F));
  EXPECT_EQ(share_beyond(wrong, 40), 0);
  EXPECT_NE(wrong, errors("false-matches,share=0.2,distance=40", 6));

  EXPECT_THAT(errors("pixel-bias@1:2,x=2,y=-1", 20), testing::Each(Vec2f(2, -1)));
  for (const int frame : {19, 40}) EXPECT_EQ(share_beyond(errors("pixel-bias@1:2", frame), 0), 0);
}

TEST(Faults, ColouredNoiseForgetsAtItsCorrelationTime) {
  const char* fault = "coloured-noise,sigma=2,tau=0.5";
  const auto first = errors(fault, 3);
  for (const int lag : {0, 2, 10, 40}) {
    const auto later = errors(fault, 3 + lag);
    double sum = 0;
    for (std::size_t i = 0; i < 4000; ++i) sum += first[i].dot(later[i]);
    EXPECT_NEAR(sum / 8000, 4 * std::exp(-lag / 10.0), 0.2) << lag;
  }
}

/// Tracks in both cameras, each with a keypoint on it.
Features stereo_features() {
  Features features;
  for (FeatureId id = 0; id < 2000; ++id) {
    features.tracks.push_back({id, {320, 240}, 50});
    features.right_tracks.push_back({id, {300, 240}, 50});
    features.keypoints.push_back(
        {.pixel = {320, 240}, .right_pixel = Vec2f(300, 240), .track = 1999 - id});
  }
  return features;
}

TEST(Faults, TheRightCameraHasItsOwnNoiseAndKeypointsFollowTheirTracks) {
  for (const char* fault : {"heavy-tails,dof=30", "coloured-noise", "false-matches,share=0.5"}) {
    Features features = stereo_features();
    features.keypoints.push_back({.pixel = {320, 240}, .right_pixel = Vec2f(300, 240)});
    injector(fault).spoil_features(features, 5);
    Vec3f sums = Vec3f::Zero();
    for (const Keypoint& keypoint : features.keypoints) {
      const Vec2f left = keypoint.pixel - Vec2f(320, 240);
      const Vec2f right = *keypoint.right_pixel - Vec2f(300, 240);
      sums += Vec3f(left.squaredNorm(), right.squaredNorm(), left.dot(right));
      if (!keypoint.track) continue;
      ASSERT_EQ(keypoint.pixel, features.find_track(*keypoint.track)->pixel);
      ASSERT_EQ(keypoint.right_pixel, features.find_track(*keypoint.track, 1)->pixel);
    }
    EXPECT_NEAR(sums[1] / sums[0], 1, 0.15) << fault;
    EXPECT_NEAR(sums[2] / sums[0], 0, 0.06) << fault;
  }
  Features untracked{.keypoints = {{.pixel = {9, 9}, .right_pixel = Vec2f(5, 9)}}};
  injector("pixel-bias,x=2").spoil_features(untracked, 5);
  EXPECT_EQ(untracked.keypoints[0].right_pixel, Vec2f(7, 9));
}

TEST(Faults, ABlackoutCoversBothCameras) {
  Features during = stereo_features();
  Features after = during;
  injector("blackout@0.5:1").spoil_features(during, 15);
  injector("blackout@0.5:1").spoil_features(after, 22);
  EXPECT_THAT(during.right_tracks, testing::IsEmpty());
  EXPECT_EQ(after.right_tracks.at(0).age, 2);
}

TEST(Faults, HeadingAndHeightGoWrongOnlyWithinTheirTime) {
  const So3 tilted = So3::exp({0.3, 0, 0});
  AidingSamples samples;
  for (const double seconds : {0.5, 1.0, 1.5, 2.0}) {
    const Nanoseconds time = kSimulationStart + from_seconds(seconds);
    samples.attitude.push_back({time, tilted});
    samples.altitude.push_back({time, 10});
    samples.range.push_back({time, 8});
  }
  injector("attitude-drift@1:2,rate=4,offset=-10").spoil_aiding(samples);
  injector("height-scale@1.5,factor=1.5").spoil_aiding(samples);
  for (std::size_t i = 0; const double degrees : {0, -10, -8, 0}) {
    const Vec3 error = (samples.attitude[i].world_from_body * tilted.inverse()).log();
    EXPECT_LT((error - Vec3(0, 0, degrees * kDegree)).norm(), 1e-12) << i;
    EXPECT_EQ(samples.altitude[i].value, i < 2 ? 10 : 15);
    EXPECT_EQ(samples.range[i].value, i < 2 ? 8 : 12);
    ++i;
  }
  EXPECT_THAT(fault_misfit(parse_fault("attitude-drift"), plain_recording()),
              HasSubstr("no attitude"));
  EXPECT_THAT(fault_misfit(parse_fault("height-scale"), plain_recording()),
              HasSubstr("no barometer"));
}

TEST(Faults, ADriftReachesTheFramesThatInterpolateItsFirstSample) {
  Scenario scenario{.duration = 3, .landmark_count = 0, .attitude_rate = 2};
  scenario.rig.attitude = {0.01};
  EXPECT_EQ(first_frame_reached(*simulate(scenario).recording, FaultKind::attitude_drift, 1.2), 21);
}

TEST(Faults, ABiasJumpHasItsSizeAndTheSeedsDirection) {
  const auto offset = [](const char* fault, std::uint64_t seed) {
    ImuSample sample{.time = kSimulationStart + 2 * kSecond};
    injector(fault, seed).spoil_imu(sample);
    return sample;
  };
  EXPECT_NEAR(offset("accel-bias@1,size=0.3", 1).accel.norm(), 0.3, 1e-12);
  EXPECT_EQ(offset("accel-bias@1", 1).accel, offset("accel-bias@2:3", 1).accel);
  EXPECT_NE(offset("accel-bias@1", 1).accel, offset("accel-bias@1", 2).accel);
  EXPECT_EQ(offset("gyro-bias,y=-0.1", 1).gyro, Vec3(0, -0.1, 0));
  EXPECT_EQ(offset("gyro-bias@1:2", 1).gyro, Vec3::Zero());
}

TEST(Faults, ThoseOfAScenarioAreInItsRecordingAndItsTruth) {
  Scenario scenario{.duration = 2};
  const Dataset clean = simulate(scenario);
  scenario.faults = {parse_fault("accel-bias@1,z=0.5"), parse_fault("blackout@0.5:1")};
  const Dataset spoilt = simulate(scenario);
  for (const std::size_t i : {199U, 200U}) {
    const Vec3 jump(0, 0, i < 200 ? 0 : 0.5);
    EXPECT_EQ(spoilt.recording->imu()[i].accel, clean.recording->imu()[i].accel + jump);
    EXPECT_EQ(spoilt.truth.states[i].accel_bias, clean.truth.states[i].accel_bias + jump);
  }
  EXPECT_EQ(spoilt.recording->measurements(9)->tracks.at(0).pixel,
            clean.recording->measurements(9)->tracks.at(0).pixel);
  EXPECT_THAT(spoilt.recording->measurements(10)->tracks, testing::IsEmpty());
  EXPECT_EQ(spoilt.recording->measurements(20)->tracks.at(0).age, 0);
  EXPECT_EQ(faults_within(*spoilt.recording).size(), 2U);
}

TEST(Faults, ImagesAreSpoiltInACopy) {
  cv::Mat1b dot(21, 21, uchar{0});
  dot(10, 10) = 255;
  EXPECT_NEAR(injector("blur,sigma=2").spoil_image(dot, 0).at<uchar>(10, 10),
              255 / (8 * std::numbers::pi), 1);
  EXPECT_EQ(cv::countNonZero(injector("blackout").spoil_image(dot, 0)), 0);
  EXPECT_EQ(dot(10, 10), 255);
}

}  // namespace
}  // namespace slamscope
