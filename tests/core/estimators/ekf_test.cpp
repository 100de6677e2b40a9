
#include "core/model/random.h"
#include "tests/core/estimators/flights.h"

namespace slamscope {
namespace {

TEST(Ekf, StartsAtRestAndFindsPathMapAndBiases) {
  const Dataset dataset = simulate(short_flight(20));
  const Flown flown = fly("ekf", dataset);
  EXPECT_EQ(flown.events("Started at rest"), 1);
  EXPECT_GT(flown.evaluation.coverage, 0.97);
  EXPECT_LT(flown.ate(), 0.03);
  EXPECT_NEAR(flown.evaluation.nis->per_degree_of_freedom, 1, 0.2);
  EXPECT_NEAR(flown.last("gyro_bias_z"), dataset.truth.states.back().gyro_bias.z(), 5e-4);
  EXPECT_NEAR(flown.last("accel_bias_x"), dataset.truth.states.back().accel_bias.x(), 0.02);
  EXPECT_LT(
      map_error(flown.reports.back().map.all(), dataset.truth, flown.evaluation.truth_from_gauge)
          ->median,
      0.15);
}

TEST(Ekf, StartsInMotionWhateverTheGyroscopeBias) {
  for (const std::uint64_t seed : {1, 2, 3, 4}) {
    Scenario scenario{.seed = seed, .duration = 10, .gyro_bias_sigma = 0.06};
    scenario.flight.shape = seed % 2 == 0 ? FlightShape::wander : FlightShape::circle;
    const Flown flown = fly("ekf", simulate(scenario));
    EXPECT_EQ(flown.events("Started in motion"), 1) << seed;
    EXPECT_GT(flown.evaluation.coverage, 0.79) << seed;
    EXPECT_LT(flown.ate(), 0.06) << seed;
  }
}

TEST(Ekf, HoldsStillForHalfAMinuteBeforeAnyDepthIsKnown) {
  Scenario scenario = short_flight(36);
  scenario.flight.rests = {{0, 30}};
  const Flown flown = fly("ekf", simulate(scenario));
  EXPECT_GT(std::ranges::count(flown.reports, TrackingState::still, &FrameReport::state), 550);
  EXPECT_LT(flown.evaluation.frames[595].error->position.norm(), 0.03);
  EXPECT_LT(flown.ate(), 0.03);
}

TEST(Ekf, RunsUpToScaleWithoutAnImu) {
  Scenario scenario = short_flight();
  scenario.flight.rests = {};
  scenario.rig.imu.reset();
  const Flown flown = fly("ekf", simulate(scenario));
  EXPECT_FALSE(flown.reports.back().metric);
  EXPECT_EQ(flown.evaluation.coverage, 1);
  EXPECT_LT(flown.ate(), 0.1);
}

TEST(Ekf, TracksRenderedImagesByEitherAssociation) {
  Scenario scenario = short_flight(6);
  scenario.output = CameraOutput::images;
  const Dataset dataset = simulate(scenario);
  for (const std::string association : {"klt", "descriptor"}) {
    const Flown flown = fly("ekf", dataset, {{"association", association}});
    EXPECT_LT(flown.ate(), 0.04) << association;
    EXPECT_GT(flown.verdicts(Verdict::accepted), 30 * std::ssize(flown.reports)) << association;
  }
}

TEST(Ekf, TheGateOrTheWeightsKeepFalseMatchesOut) {
  const Dataset dataset = simulate(short_flight());
  const Tamper false_matches = [](Frame& frame, Features& features) {
    Random random(frame.index);
    for (Track& track : features.tracks) {
      if (frame.index > 40 && random.uniform() < 0.05)
        track.pixel += 30 * random.gaussian_vector<2>().cast<float>();
    }
  };
  const auto error = [&](bool gate, bool robust) {
    return fly("ekf", dataset, {{"gate.enabled", gate}, {"filter.robust", robust}}, false_matches)
        .ate();
  };
  const double gated = std::max({error(true, true), error(true, false), error(false, true)});
  EXPECT_LT(gated, 0.04);
  EXPECT_GT(error(false, false), 2 * gated);
}

TEST(Ekf, CoastsThroughAShortBlackoutAndStartsAgainAfterALongOne) {
  const Dataset dataset = simulate(short_flight(18));
  const auto dark_for = [&](int frames) {
    return fly("ekf", dataset, {}, [&](Frame& frame, Features& features) {
      if (frame.index >= 160 && frame.index < 160 + frames) features.tracks.clear();
    });
  };
  const Flown brief = dark_for(20);
  EXPECT_EQ(brief.events("Coasting"), 1);
  EXPECT_EQ(brief.events("Tracking lost"), 0);
  EXPECT_LT(brief.ate(), 0.05);

  const Flown long_dark = dark_for(90);
  EXPECT_EQ(long_dark.events("Tracking lost"), 1);
  EXPECT_EQ(long_dark.reports[240].state, TrackingState::lost);
  EXPECT_EQ(long_dark.reports.back().state, TrackingState::tracking);
  EXPECT_LT(long_dark.ate(), 0.3);
}

TEST(Ekf, ReportsAStateThatIsNoLongerFiniteAndStartsAgain) {
  const Flown flown = fly("ekf", simulate(short_flight()), {}, [](Frame& frame, Features&) {
    if (frame.index == 100) frame.imu[3].accel.x() = std::nan("");
  });
  EXPECT_EQ(flown.events("Diverged"), 1);
  EXPECT_FALSE(flown.reports[100].pose);
  EXPECT_EQ(flown.reports.back().state, TrackingState::tracking);
}

TEST(Ekf, SaysWhyItCannotStart) {
  const Flown flown = fly("ekf", simulate(short_flight(4)), {},
                          [](Frame&, Features& features) { features.tracks.clear(); });
  EXPECT_EQ(flown.events("Cannot start"), 1);
  EXPECT_EQ(flown.evaluation.coverage, 0);
}

TEST(Ekf, IsConsistentOverManyRuns) {
  constexpr int kRuns = 10;
  double position = 0;
  double orientation = 0;
  for (int seed = 1; seed <= kRuns; ++seed) {
    const RunEvaluation run = fly("ekf", simulate(short_flight(15, seed))).evaluation;
    position += *run.position_nees / kRuns;
    orientation += *run.orientation_nees / kRuns;
  }
  EXPECT_NEAR(position, 3.75, 2.25);
  EXPECT_NEAR(orientation, 3.75, 2.25);
}

TEST(Ekf, InspectionLabelsEveryRowOfTheCovariance) {
  const StateView view = fly("ekf", simulate(short_flight(4))).last_state;
  Eigen::Index rows = 0;
  for (const StateBlock& block : view.blocks) rows += std::ssize(block.components);
  EXPECT_EQ(rows, view.covariance.rows());
  EXPECT_GT(rows, 150);
}

TEST(Imu, FollowsAPerfectSensorAndDriftsWithARealOne) {
  Scenario perfect = short_flight(10);
  perfect.rig.imu = ImuModel{};
  perfect.gyro_bias_sigma = perfect.accel_bias_sigma = 0;
  EXPECT_LT(fly("imu", simulate(perfect), {{"init.from_truth", true}}).ate(), 0.002);

  const Flown real = fly("imu", simulate(short_flight(20)));
  const PoseError& error = *real.evaluation.frames.back().error;
  EXPECT_GT(error.position.norm(), 0.5);
  EXPECT_LT(error.position.norm(), 3 * error.position_sigma->norm());
}

}  // namespace
}  // namespace slamscope
