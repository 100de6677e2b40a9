#include "tests/core/estimators/flights.h"

namespace slamscope {
namespace {

/// Makes simulated measurements pass for KLT tracks.
void as_tracks(Frame& /*frame*/, Features& features) { features.known_identities = false; }

TEST(EkfAdaptation, TrustsCleanTracksMoreButNoisyOnesNoLess) {
  Scenario scenario = short_flight(14);
  scenario.pixel_noise = 0.05;
  const Dataset clean = simulate(scenario);
  EXPECT_LT(fly("ekf", clean, {}, as_tracks).last("pixel_sigma"), 0.4);
  EXPECT_EQ(fly("ekf", clean, {{"filter.adapt_noise", false}}, as_tracks).last("pixel_sigma"), 1);
  scenario.pixel_noise = 1;
  EXPECT_NEAR(fly("ekf", simulate(scenario), {}, as_tracks).last("pixel_sigma"), 1, 0.01);
}

TEST(EkfAdaptation, SlidingTracksDoNotMakeItSureOfAWrongPose) {
  const Tamper slide = [](Frame& frame, Features& features) {
    as_tracks(frame, features);
    for (Track& track : features.tracks) {
      const Vec2 way(std::cos(track.id), std::sin(track.id));
      if (track.id % 5 == 0) track.pixel += (0.15 * track.age * way).cast<float>();
    }
  };
  double yielding = 0;
  double rigid = 0;
  for (const std::uint64_t seed : {1, 2, 3, 4}) {
    const Dataset dataset = simulate(Scenario{.seed = seed, .duration = 20, .pixel_noise = 0.25});
    yielding += fly("ekf", dataset, {}, slide).evaluation.position_nees.value();
    rigid += fly("ekf", dataset, {{"map.slide", 0.0}}, slide).evaluation.position_nees.value();
  }
  EXPECT_LT(yielding, 0.6 * rigid);
}

TEST(EkfAdaptation, RevisesADepartureThatGuessedTheDepthBadly) {
  const Dataset dataset = simulate(built_in("two-loops-features", 25));
  const Flown revised = fly("ekf", dataset, {{"map.initial_depth", 1.0}});
  const Flown kept =
      fly("ekf", dataset, {{"map.initial_depth", 1.0}, {"init.revise_departure", false}});
  EXPECT_GE(revised.events("Departure revised"), 1);
  EXPECT_EQ(kept.events("Departure revised"), 0);
  EXPECT_LT(revised.ate(), 0.5 * kept.ate());
}

TEST(EkfAdaptation, ALongWaitIsNotFilteredAgain) {
  Scenario scenario = short_flight(26);
  scenario.flight.rests = {{0, 20}};
  const Flown flown = fly("ekf", simulate(scenario), {{"map.initial_depth", 1.0}});
  ASSERT_GE(flown.events("Departure revised"), 1);
  for (const FrameReport& report : flown.reports) {
    for (const Event& event : report.events) {
      if (event.title != "Departure revised") continue;
      EXPECT_LT(std::stod(event.cause.substr(event.cause.find("last ") + 5)), 10) << event.cause;
    }
  }
  EXPECT_LT(flown.ate(), 0.03);
}

TEST(EkfAdaptation, AStartInMotionDoesNotDependOnTheGuessOfDepth) {
  const Dataset dataset = simulate(Scenario{.duration = 10});
  const double usual = fly("ekf", dataset).ate();
  for (const double guess : {0.3, 60.0})
    EXPECT_LT(fly("ekf", dataset, {{"map.initial_depth", guess}}).ate(), 1.5 * usual) << guess;
}

TEST(EkfAdaptation, FindsAWrongClockAndMountingWhenAskedTo) {
  const Scenario scenario{.duration = 20, .flight = {.speed = 2}, .pixel_noise = 0.3};
  const Dataset dataset = simulate(scenario);
  const So3 turn = So3::exp(Vec3(0, 1.5 * kDegree, 0));
  const Tamper miscalibrate = [&](Frame& frame, Features& /*features*/) {
    const auto& all = dataset.recording->imu();
    const Nanoseconds late = 10 * kMillisecond;
    const auto samples = samples_covering(all, frame.imu.front().time - late, frame.time - late);
    frame.imu.clear();
    for (const ImuSample& sample : samples)
      frame.imu.push_back({sample.time + late, turn * sample.gyro, turn * sample.accel});
  };
  const Flown refined = fly("ekf", dataset, {{"calibrate.enabled", true}}, miscalibrate, 1);
  EXPECT_NEAR(refined.last("time_shift"), 10, 1);
  EXPECT_NEAR(refined.last("camera_turn_y"), 1.5, 0.15);
  EXPECT_NEAR(refined.last("camera_turn_x"), 0, 0.15);
  EXPECT_LT(refined.ate(), 0.5 * fly("ekf", dataset, {}, miscalibrate, 1).ate());

  std::size_t rows = 0;
  for (const StateBlock& block : refined.last_state.blocks) rows += block.components.size();
  EXPECT_EQ(rows, refined.last_state.covariance.rows());
  EXPECT_EQ(refined.last_state.blocks.at(5).name, "time shift");
}

}  // namespace
}  // namespace slamscope
