#include "core/model/window_report.h"
#include "tests/core/estimators/flights.h"

namespace slamscope {
namespace {

Scenario stereo_flight(bool with_imu, double seconds = 8) {
  Scenario scenario = built_in("stereo-features", seconds);
  if (with_imu) scenario.rig.imu = Scenario{}.rig.imu;
  return scenario;
}

class EveryRig : public testing::TestWithParam<const char*> {};

INSTANTIATE_TEST_SUITE_P(Filters, EveryRig, testing::Values("ekf", "svsf", "asvsf", "msckf"),
                         [](const auto& test) { return std::string(test.param); });

TEST_P(EveryRig, TwoCamerasGiveAMetricPoseFromTheSecondFrameAtRestOrInMotion) {
  for (const bool with_imu : {true, false}) {
    const Dataset dataset = simulate(stereo_flight(with_imu));
    for (const int first : {0, 80}) {
      const Flown flown = fly(GetParam(), dataset, {}, {}, first);
      EXPECT_TRUE(flown.reports[1].pose && flown.reports[1].metric);
      EXPECT_LT(flown.ate(), with_imu ? 0.02 : 0.04) << with_imu << " from " << first;
    }
  }
}

TEST_P(EveryRig, OneCameraServesWithAnImuAndWithout) {
  Scenario scenario{.duration = 10};
  EXPECT_LT(fly(GetParam(), simulate(scenario)).ate(), 0.05);
  scenario.rig.imu.reset();
  const Flown alone = fly(GetParam(), simulate(scenario));
  EXPECT_FALSE(alone.reports.back().metric);
  EXPECT_LT(alone.ate(), 0.15);
}

TEST(StereoWithImu, IsWhatHybridRunsOnSuchARig) {
  const Flown flown = fly("hybrid", simulate(stereo_flight(true)));
  EXPECT_EQ(flown.events("Started from two cameras"), 1);
  EXPECT_NE(flown.last("gyro_bias_x"), 0);
  EXPECT_LT(flown.ate(), 0.03);
}

TEST(Msckf, KeepsAWindowOfClonesAndGainsFromItsTracks) {
  const ParameterValues few{{"map.features_per_frame", 5}, {"map.max_landmarks", 5}};
  double with_tracks = 0;
  double without = 0;
  for (const std::uint64_t seed : {1, 2, 3}) {
    const Dataset dataset = simulate(short_flight(12, seed));
    const Flown flown = fly("msckf", dataset, few);
    EXPECT_EQ(flown.reports.back().parts.find<WindowReport>()->clones.size(), 11);
    std::size_t rows = 0;
    for (const StateBlock& block : flown.last_state.blocks) rows += block.components.size();
    EXPECT_EQ(rows, flown.last_state.covariance.rows());
    with_tracks += flown.ate();
    without += fly("ekf", dataset, few).ate();
  }
  EXPECT_LT(with_tracks, 0.85 * without);
}

TEST(Msckf, RefusesTracksThatNoFixedPointExplains) {
  const Dataset dataset = simulate(short_flight(10));
  const auto refused_share = [&](float wobble) {
    const Flown flown = fly("msckf", dataset, {}, [&](Frame& frame, Features& features) {
      for (Track& track : features.tracks) {
        if (track.id % 5 == 0 && frame.index > 60)
          track.pixel.y() += wobble * std::sin(0.7F * static_cast<float>(frame.index + track.id));
      }
    });
    EXPECT_LT(flown.ate(), 0.04) << wobble;
    double refused = 0;
    double all = 0;
    for (const FrameReport& report : std::span(flown.reports).subspan(80)) {
      for (const WindowReport::UsedTrack& track : report.parts.find<WindowReport>()->tracks) {
        refused += track.accepted ? 0 : 1;
        ++all;
      }
    }
    return refused / all;
  };
  EXPECT_LT(refused_share(0), 0.05);
  EXPECT_GT(refused_share(8), 0.12);
}

TEST(Msckf, IsConsistentAndLearnsNothingOfItsHeading) {
  constexpr int kRuns = 8;
  double position = 0;
  double orientation = 0;
  for (int seed = 1; seed <= kRuns; ++seed) {
    const Flown flown = fly("msckf", simulate(short_flight(12, seed)));
    position += *flown.evaluation.position_nees / kRuns;
    orientation += *flown.evaluation.orientation_nees / kRuns;
    const auto yaw_variance = [&](int frame) {
      return (*flown.reports[frame].pose->covariance)(2, 2);
    };
    EXPECT_GT(yaw_variance(230), yaw_variance(10));
  }
  EXPECT_NEAR(position, 3.75, 2.25);
  EXPECT_NEAR(orientation, 3.75, 2.25);
}

}  // namespace
}  // namespace slamscope
