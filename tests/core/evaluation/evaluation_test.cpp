#include <gmock/gmock.h>

#include "core/evaluation/file_comparison.h"
#include "core/evaluation/run_evaluation.h"
#include "tests/support/numeric.h"
#include "tests/support/refusal.h"
#include "tests/support/test_files.h"

namespace slamscope {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

Trajectory helix(int count = 200) {
  Trajectory poses;
  for (int i = 0; i < count; ++i) {
    const double t = 0.05 * i;
    poses.push_back({i * 50 * kMillisecond,
                     {So3::about_z(t) * So3::exp({0.3, 0.2 * std::sin(t), 0}),
                      {3 * std::cos(t), 2 * std::sin(t), 0.2 * t}}});
  }
  return poses;
}

/// Along x, at 10 m/s and 10 Hz.
Trajectory line(int count, double step = 1) {
  Trajectory poses;
  for (int i = 0; i < count; ++i) poses.push_back({i * kSecond / 10, {{}, {step * i, 0, 0}}});
  return poses;
}

Trajectory moved(Trajectory poses, const Sim3& transform) {
  for (StampedPose& pose : poses) pose.world_from_body = transform.move_pose(pose.world_from_body);
  return poses;
}

const Sim3 kYawed{So3::about_z(2), {1, 2, 3}};
const Sim3 kTilted{So3::exp({0.5, -1, 2}), {1, 2, 3}};
const Sim3 kScaled{kTilted.rotation, kTilted.translation, 0.2};

TEST(Pairing, TakesTheNearestWithinTenMilliseconds) {
  Trajectory estimate = line(3);
  estimate[0].time = 10 * kMillisecond;
  estimate[1].time = 111 * kMillisecond;
  estimate[2].time = 295 * kMillisecond;
  const std::vector<PosePair> pairs = pair_by_time(estimate, line(5));
  ASSERT_EQ(pairs.size(), 2);
  EXPECT_EQ(pairs[1].estimate.translation.x(), 2);
  EXPECT_EQ(pairs[1].truth.translation.x(), 3);
  EXPECT_EQ(pair_by_time(line(5), estimate).at(1).estimate.translation.x(), 3);
}

TEST(Alignment, ForgivesWhatItShouldAndNoMore) {
  const std::vector<Sim3> needs = {{}, kYawed, kTilted, kScaled};
  for (int need = 0; need < 4; ++need) {
    const auto pairs = pair_by_time(moved(helix(), needs[need]), helix());
    for (int given = 0; given < 4; ++given) {
      const auto alignment = static_cast<Alignment>(given);
      const Accuracy accuracy = measure_accuracy(pairs, alignment);
      EXPECT_EQ(accuracy.ate.rmse < 1e-8, given >= need) << need << " " << given;
      EXPECT_THAT(accuracy.warnings, IsEmpty());
      EXPECT_EQ(alignment_named(name_of(alignment)), alignment);
    }
  }
}

TEST(Alignment, SettlesDegeneratePathsByOrientation) {
  for (const Trajectory& truth : {line(30), line(30, 0), line(1)}) {
    const Accuracy accuracy =
        measure_accuracy(pair_by_time(moved(truth, kScaled), truth), Alignment::sim3);
    EXPECT_LT(accuracy.ate.max, 1e-8);
    EXPECT_LT(accuracy.ate_rotation.max, 1e-4);
  }
  const Accuracy stuck = measure_accuracy(pair_by_time(line(3, 0), line(3)), Alignment::sim3);
  EXPECT_NEAR(stuck.ate.rmse, std::sqrt(2.0 / 3), 1e-12);
}

TEST(Alignment, NeverMirrors) {
  Trajectory mirrored = helix();
  for (StampedPose& pose : mirrored) pose.world_from_body.translation.z() *= -1;
  EXPECT_GT(measure_accuracy(pair_by_time(mirrored, helix()), Alignment::se3).ate.rmse, 0.5);
}

TEST(RelativeError, ShowsAScaleErrorAsRpeAndDrift) {
  const auto pairs = pair_by_time(line(251, 1.02), line(251));
  const Accuracy accuracy = measure_accuracy(pairs, Alignment::se3);
  EXPECT_NEAR(accuracy.rpe.translation.rmse, 0.2, 1e-9);
  EXPECT_EQ(accuracy.rpe.translation.count, 241);
  ASSERT_EQ(accuracy.drift->by_length.size(), 2);
  EXPECT_EQ(accuracy.drift->overall.segments, 15 + 5);
  EXPECT_NEAR(accuracy.drift->by_length[0].percent, 2.02, 1e-9);
  EXPECT_NEAR(measure_accuracy(pairs, Alignment::sim3).drift->overall.percent, 0, 1e-9);
  EXPECT_FALSE(kitti_drift(std::span(pairs).first(100)));
}

TEST(RelativeError, AShortPathGetsShortStretches) {
  EXPECT_EQ(shortest_stretch(3700), 100);
  EXPECT_EQ(shortest_stretch(107), 10);
  EXPECT_EQ(shortest_stretch(0.3), std::nullopt);
  const auto drift = drift_over(pair_by_time(line(61, 1.02), line(61)), 10, 1);
  ASSERT_EQ(drift->by_length.size(), 5);
  EXPECT_EQ(drift->by_length.back().length, 50);
  EXPECT_EQ(drift->by_length.back().segments, 10);
  EXPECT_NEAR(drift->by_length.back().percent, 2.04, 1e-9);
}

TEST(Accuracy, WarnsOfAnotherBodyFrameOrQuaternionOrder) {
  Trajectory turned = moved(helix(), kTilted);
  Trajectory reordered = turned;
  for (StampedPose& pose : turned) {
    pose.world_from_body = pose.world_from_body * Se3{So3::exp({90 * kDegree, 0, 0})};
  }
  for (StampedPose& pose : reordered) {
    const Eigen::Quaterniond q = pose.world_from_body.rotation.quaternion();
    pose.world_from_body.rotation = So3(Eigen::Quaterniond(q.x(), q.y(), q.z(), q.w()));
  }
  EXPECT_THAT(measure_accuracy(pair_by_time(turned, helix()), Alignment::se3).warnings,
              ElementsAre(HasSubstr("off by 90°, by a constant rotation")));
  EXPECT_THAT(measure_accuracy(pair_by_time(reordered, helix()), Alignment::se3).warnings,
              ElementsAre(HasSubstr("agree with another quaternion order")));
}

TEST(Consistency, MatchesTheChiSquareTables) {
  EXPECT_NEAR(chi_square_bounds(1).low, 0.000982069, 1e-9);
  EXPECT_NEAR(chi_square_bounds(2).high, -2 * std::log(0.025), 1e-8);
  EXPECT_NEAR(chi_square_bounds(3, 30).low, 65.647 / 30, 1e-4);
  EXPECT_NEAR(chi_square_bounds(1000).high, 1089.531, 1e-3);
  EXPECT_DOUBLE_EQ(*nees({2, 0, 3}, Vec3(4, 1, 1).asDiagonal()), 10);
  EXPECT_FALSE(nees({1, 0, 0}, Mat3::Zero()));
  EXPECT_FALSE(nees({1, 0, 0}, Vec3(1, -1, 1).asDiagonal()));
  EXPECT_FALSE(nees({1, 0, 0}, Mat3::Constant(NAN)));
}

/// An honest filter in a world of its own, whose first pose is exact.
std::vector<FrameEstimate> honest_run(const Trajectory& truth, const Sim3& own_from_truth) {
  Random random(5);
  const Vec6 sigma(0.001, 0.01, 0.03, 0.01, 0.2, 0.05);
  std::vector<FrameEstimate> frames;
  for (const StampedPose& real : moved(truth, own_from_truth)) {
    const Vec6 error = (frames.empty() ? 0 : 1) * sigma.cwiseProduct(random.gaussian_vector<6>());
    const Se3 pose{So3::exp(-error.head<3>()) * real.world_from_body.rotation,
                   real.world_from_body.translation - error.tail<3>()};
    frames.push_back({real.time, PoseEstimate{pose, Mat6(sigma.cwiseAbs2().asDiagonal())},
                      InnovationTest{random.gaussian_vector<4>().squaredNorm(), 4}});
  }
  return frames;
}

TEST(RunEvaluation, FindsAnHonestFilterConsistentInAnyGauge) {
  const GroundTruth truth{.trajectory = helix(2000)};
  const std::vector<std::pair<Sim3, EvaluationOptions>> cases = {
      {{}, evaluation_options({}, true, true)},
      {kYawed, evaluation_options({.imu = ImuModel()}, true, false)},
      {kTilted, evaluation_options({}, true, false)},
      {{kTilted.rotation, {1, 2, 3}, 20}, evaluation_options({}, false, false)}};
  for (const auto& [own_from_truth, options] : cases) {
    SCOPED_TRACE(name_of(options.gauge));
    const RunEvaluation run =
        evaluate_run(honest_run(truth.trajectory, own_from_truth), truth, options);
    EXPECT_NEAR(*run.position_nees, 3, 0.2);
    EXPECT_NEAR(*run.orientation_nees, 3, 0.2);
    EXPECT_NEAR(run.nis->per_degree_of_freedom, 1, 0.05);
    EXPECT_NEAR(run.nis->share_in_bounds, 0.95, 0.02);
  }
}

TEST(RunEvaluation, GivesErrorsAndSigmasAlongTheTrueAxes) {
  const GroundTruth truth{.trajectory = helix(10)};
  const Sim3 quarter_turn{So3::about_z(90 * kDegree)};
  std::vector<FrameEstimate> frames = honest_run(truth.trajectory, quarter_turn);
  frames[3].pose->world_from_body = quarter_turn.move_pose(truth.trajectory[3].world_from_body);
  frames[3].pose->world_from_body.translation.y() -= 0.4;
  frames[4].pose.reset();
  frames[5].pose->world_from_body.translation.x() = NAN;
  const RunEvaluation run = evaluate_run(frames, truth);
  EXPECT_TRUE(is_near(run.frames[3].error->position, Vec3(0.4, 0, 0)));
  EXPECT_TRUE(is_near(*run.frames[3].error->position_sigma, Vec3(0.2, 0.01, 0.05)));
  EXPECT_NEAR(*run.frames[3].error->position_nees, 4, 1e-6);
  EXPECT_FALSE(run.frames[0].error->position_nees);
  EXPECT_FALSE(run.frames[4].error || run.frames[5].error);
  EXPECT_EQ(run.coverage, 0.8);
  EXPECT_EQ(run.accuracy->pairs, 8);
  EXPECT_FALSE(evaluate_run(frames, {}).accuracy);
  EXPECT_EQ(evaluate_run({}, truth).coverage, 0);
}

TEST(RunEvaluation, CountsTheTruthsOwnErrorInTheNeesOnly) {
  GroundTruth truth{.trajectory = helix(10)};
  std::vector<FrameEstimate> frames;
  for (const auto& [time, pose] : truth.trajectory)
    frames.push_back({time, PoseEstimate{pose, 1e-6 * Mat6::Identity()}});
  frames[3].pose->world_from_body.translation.z() += 0.003;
  EXPECT_NEAR(*evaluate_run(frames, truth).frames[3].error->position_nees, 9, 1e-6);
  // Twice, since the first pose's error counts too.
  truth.sigma = {.position = 0.002, .orientation = 0};
  const PoseError error = *evaluate_run(frames, truth).frames[3].error;
  EXPECT_NEAR(*error.position_nees, 1, 1e-6);
  EXPECT_NEAR(error.position_sigma->z(), 0.001, 1e-9);
}

TEST(RunEvaluation, InterpolatesTruthWhoseStampsFallBetweenFrames) {
  std::vector<FrameEstimate> frames;
  for (const StampedPose& pose : line(9)) {
    frames.push_back({pose.time + kSecond / 20, PoseEstimate{pose.world_from_body}});
  }
  const RunEvaluation run = evaluate_run(frames, {.trajectory = line(10)}, {Alignment::none});
  EXPECT_NEAR(run.accuracy->ate.rmse, 0.5, 1e-9);
}

TEST(MapError, ComparesLandmarksOfTheSameId) {
  const GroundTruth truth{.landmarks = {{1, {1, 2, 6}}, {2, {1, 6, 3}}}};
  const std::vector<Landmark> map = {{.id = 1}, {.id = 2}, {.id = 3}};
  EXPECT_NEAR(map_error(map, truth, kYawed)->rmse, std::sqrt(12.5), 1e-9);
  EXPECT_NEAR(map_error(map, truth, kYawed)->median, 3.5, 1e-9);
  EXPECT_FALSE(map_error(map, {}, kYawed));
}

TEST(FileComparison, RefusesFilesThatCannotBePaired) {
  const ScratchFolder folder;
  const auto early = folder.write("early.txt", "1 0 0 0 0 0 0 1\n2 0 0 0 0 0 0 1\n");
  const auto late = folder.write("late.txt", "8 0 0 0 0 0 0 1\n9 0 0 0 0 0 0 1\n");
  const auto kitti = folder.write("kitti.txt", "1 0 0 0 0 1 0 0 0 0 1 0\n");
  EXPECT_THAT(refusal_of([&] { compare_files(early, late, Alignment::se3); }),
              AllOf(HasSubstr("1.000 to 2.000 s"), HasSubstr("8.000 to 9.000 s")));
  EXPECT_THAT(refusal_of([&] { compare_files(early, kitti, Alignment::se3); }),
              HasSubstr("paired by row"));
}

TEST(FileComparison, GivesTheReferenceFigures) {
  const auto folder = test_data("trajectories");
  const auto v102 = test_data("euroc-v102-motion/mav0/state_groundtruth_estimate0/data.csv");
  if (!folder || !v102) GTEST_SKIP() << "no real recordings";
  const auto expect = [&](const char* estimate, const std::filesystem::path& truth,
                          Alignment alignment, int pairs, double ate) {
    Accuracy accuracy = compare_files(*folder / estimate, truth, alignment);
    EXPECT_EQ(accuracy.pairs, pairs) << estimate;
    EXPECT_NEAR(accuracy.ate.rmse, ate, 5e-7) << estimate;
    return accuracy;
  };
  const auto xyz = *folder / "freiburg1_xyz-groundtruth.txt";
  EXPECT_THAT(expect("freiburg1_xyz-rgbdslam.txt", xyz, Alignment::se3, 785, 0.013470).warnings,
              IsEmpty());
  expect("freiburg1_xyz-ORB_kf_mono.txt", xyz, Alignment::sim3, 32, 0.009755);
  expect("V102.txt", *v102, Alignment::se3, 798, 0.091502);
  const Accuracy kitti =
      expect("KITTI_00_ORB.txt", *folder / "KITTI_00_gt.txt", Alignment::se3, 4541, 1.303450);
  EXPECT_EQ(kitti.drift->overall.segments, 3283);
  EXPECT_NEAR(kitti.drift->overall.percent, 0.6997, 5e-5);
  EXPECT_NEAR(kitti.drift->overall.degrees_per_100m, 0.2533, 5e-5);
}

}  // namespace
}  // namespace slamscope
