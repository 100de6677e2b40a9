#include "core/simulation/motion/recorded_flight.h"

#include <gmock/gmock.h>

#include "core/io/datasets/euroc_writer.h"
#include "core/simulation/scenarios/scenario_file.h"
#include "core/simulation/simulate.h"
#include "tests/support/refusal.h"
#include "tests/support/test_files.h"

namespace slamscope {
namespace {

using testing::HasSubstr;

/// A flight 30 m up whose truth has only the poses that `keep` picks.
Dataset with_sparse_truth(const std::function<bool(std::size_t)>& keep) {
  Scenario scenario{.duration = 4, .flight = {.height = 30}, .landmark_count = 0};
  scenario.rig.cameras[0].intrinsics.focal_length.fill(333);
  Dataset data = simulate(scenario);
  Trajectory kept;
  for (std::size_t i = 0; i < data.truth.trajectory.size(); ++i) {
    if (keep(i)) kept.push_back(data.truth.trajectory[i]);
  }
  data.truth = {.trajectory = kept};
  return data;
}

void expect_clear_of_everything(const Scenario& scenario) {
  const Simulation simulation(scenario);
  for (int frame = 0; frame < scenario.duration * scenario.frame_rate; frame += 2) {
    const Vec3 eye = simulation.world_from_camera(frame).translation;
    for (int axis = 0; axis < 6; ++axis) {
      ASSERT_GT(simulation.scene().cast(eye, (axis < 3 ? 1 : -1) * Vec3::Unit(axis % 3)), 0.9);
    }
  }
}

TEST(RecordedFlight, IsFlownWithItsOwnImuAndCalibration) {
  const ScratchFolder folder;
  const Dataset source = with_sparse_truth([](std::size_t i) { return i % 10 == 0; });
  write_euroc(source, folder.path() / "flown");
  const Scenario scenario =
      find_scenario(folder.write("again.yaml", "version: 1\nrecording: flown\n").string());
  EXPECT_EQ(scenario.rig.cameras.at(0).intrinsics.focal_length.x(), 333);
  EXPECT_EQ(scenario_yaml(parse_scenario(scenario_yaml(scenario), "copy.yaml")),
            scenario_yaml(scenario));
  expect_clear_of_everything(scenario);

  const Dataset data = simulate(scenario);
  EXPECT_EQ(data.recording->frame_count(), 79);
  EXPECT_EQ(data.recording->imu().at(123).accel, source.recording->imu().at(123).accel);
  EXPECT_GT(data.recording->measurements(40)->tracks.size(), 30U);

  const Flight exact({.height = 30});
  const Vec3 lift = scenario.recorded->at(0).world_from_body.translation -
                    exact.at(0).world_from_body.translation;
  for (int step = 3; step < 100; ++step) {
    const Kinematics flown = scenario.recorded->at(0.037 * step);
    Kinematics truth = exact.at(0.037 * step);
    truth.world_from_body.translation += lift;
    EXPECT_LT((truth.world_from_body.inverse() * flown.world_from_body).log().norm(), 2e-5);
    EXPECT_LT((flown.velocity - truth.velocity).norm(), 2e-3);
    EXPECT_LT((flown.body_rate - truth.body_rate).norm(), 2e-3);
  }
}

TEST(RecordedFlight, WhatCannotBeFlownIsRefused) {
  const ScratchFolder folder;
  write_euroc(with_sparse_truth([](std::size_t i) { return i % 100 == 0; }),
              folder.path() / "good");
  write_euroc(with_sparse_truth([](std::size_t i) { return i % 600 < 2; }), folder.path() / "gap");
  write_euroc(with_sparse_truth([](std::size_t) { return false; }), folder.path() / "blind");
  const std::map<std::string, std::string> mistakes{{"recording: absent", "no such file"},
                                                    {"recording: gap", "gap from"},
                                                    {"recording: blind", "no ground truth"},
                                                    {"duration: 9\nrecording: good", "3.5"},
                                                    {"flight: {}\nrecording: good", "remove"}};
  for (const auto& [text, cause] : mistakes) {
    EXPECT_THAT(
        refusal_of([&] { parse_scenario("version: 1\n" + text, folder.path() / "s.yaml"); }),
        AllOf(HasSubstr("s.yaml:2"), HasSubstr(cause)));
  }
}

TEST(RecordedFlight, ARealGyroscopeAgreesWithTheSpline) {
  const auto path = test_data("euroc-v102-motion");
  if (!path) GTEST_SKIP() << "needs SLAMSCOPE_TEST_DATA";
  const Scenario scenario =
      parse_scenario("version: 1\nrecording: euroc-v102-motion", path->parent_path() / "s.yaml");
  expect_clear_of_everything(scenario);
  const RecordedFlight& flight = *scenario.recorded;
  const auto samples = samples_covering(flight.imu(), 0, from_seconds(flight.duration()));
  double squares = 0;
  for (const ImuSample& sample : samples) {
    const double t = to_seconds(sample.time);
    squares += (sample.gyro - flight.state_at(t).gyro_bias - flight.at(t).body_rate).squaredNorm();
  }
  EXPECT_LT(std::sqrt(squares / static_cast<double>(samples.size())), 0.1) << "rad/s, of vibration";
}

}  // namespace
}  // namespace slamscope
