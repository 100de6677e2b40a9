#include "tests/core/estimators/flights.h"

namespace slamscope {
namespace {

double mean_of(const Flown& flown, std::string_view key) {
  double sum = 0;
  for (const FrameReport& report : flown.reports) {
    for (const SeriesValue& value : report.series)
      sum += value.series->key == key ? value.value : 0;
  }
  return sum / static_cast<double>(flown.reports.size());
}

TEST(StereoEkf, DriftsUnderOnePercentOverAKilometreInTraffic) {
  const Flown flown = fly("stereo-ekf", simulate(find_scenario("street-features")));
  EXPECT_EQ(flown.evaluation.coverage, 1);
  EXPECT_GT(flown.evaluation.accuracy->path_length, 1000);
  EXPECT_LT(flown.evaluation.accuracy->drift.value().overall.percent, 1);
}

TEST(StereoEkf, TracksAnUnrectifiedRigIndoorsAndStandsStillWithIt) {
  Scenario scenario = built_in("stereo-indoor", 6);
  scenario.frame_rate = 10;
  scenario.flight.rests = {{4, 6}};
  const Flown flown = fly("stereo-ekf", simulate(scenario));
  EXPECT_LT(flown.ate(), 0.015);
  const auto position = [&](int frame) {
    return flown.reports[frame].pose->world_from_body.translation;
  };
  EXPECT_GT(position(42).norm(), 1);
  EXPECT_LT((position(59) - position(42)).norm(), 0.005);
}

TEST(StereoEkf, EachSearchModeUsesItsOwnImagesAndUpdatesShrinkTheCovariance) {
  const Dataset dataset = simulate(built_in("street-features", 8));
  const auto with = [&](const char* eyes) {
    return fly("stereo-ekf", dataset, {{"stereo.search", eyes}});
  };
  const auto spread = [](const Flown& flown) {
    return flown.reports.back().pose->covariance->bottomRightCorner<3, 3>().trace();
  };
  const Flown both = with("both");
  const Flown left = with("left");
  const Flown right = with("right");
  const Flown none = with("none");
  EXPECT_GT(mean_of(both, "matches_right"), 30);
  EXPECT_GT(mean_of(left, "matches_left"), 30);
  EXPECT_EQ(mean_of(left, "matches_right"), 0);
  EXPECT_GT(mean_of(right, "matches_right"), 30);
  EXPECT_EQ(mean_of(right, "matches_left"), 0);
  EXPECT_EQ(mean_of(none, "matches"), 0);
  EXPECT_LT(spread(both), spread(left));
  EXPECT_LT(spread(left), spread(none));
}

TEST(StereoEkf, GoesOnWithOneEyeAndCoastsWithNone) {
  const Dataset dataset = simulate(built_in("street-features", 8));
  const Flown flown = fly("stereo-ekf", dataset, {}, [](Frame& frame, Features& features) {
    if (frame.index >= 20 && frame.index < 25) features.right_tracks.clear();
    if (frame.index >= 50 && frame.index < 53) features = {.known_identities = true};
  });
  EXPECT_EQ(flown.reports[24].state, TrackingState::tracking);
  EXPECT_EQ(flown.reports[52].state, TrackingState::coasting);
  EXPECT_EQ(flown.reports.back().state, TrackingState::tracking);
  EXPECT_EQ(flown.events("Coasting"), 1);
  EXPECT_LT(flown.ate(), 0.4);
}

}  // namespace

}  // namespace slamscope
