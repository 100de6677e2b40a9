#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "tests/app/cli/command_line.h"

namespace slamscope {
namespace {

using nlohmann::json;
using testing::ContainsRegex;
using testing::HasSubstr;

TEST_F(CommandLine, EvalTakesARecordingsFolderOrItsKittiPoses) {
  scratch.write("kitti/sequences/03/calib.txt", "");
  scratch.write("kitti/sequences/03/times.txt", "0\n0.13\n0.26\n0.39\n");
  scratch.write("kitti/poses/03.txt",
                "1 0 0 0 0 1 0 0 0 0 1 0\n1 0 0 0 0 1 0 0 0 0 1 1\n"
                "1 0 0 1 0 1 0 0 0 0 1 2\n1 0 0 3 0 1 0 0 0 0 1 3\n");
  // With z up, and without the second frame.
  scratch.write("run.tum",
                "0 0 0 0 -0.5 0.5 -0.5 0.5\n0.26 2 -1 0 -0.5 0.5 -0.5 0.5\n"
                "0.39 3 -3 0 -0.5 0.5 -0.5 0.5\n");
  for (const std::string truth : {"kitti --align none", "kitti/poses/03.txt"}) {
    const json score = json::parse(succeed("eval --json run.tum " + truth));
    EXPECT_EQ(score["pairs"], 3);
    EXPECT_LT(score["ate_rmse"], 1e-9);
  }
  std::filesystem::remove_all(scratch.path() / "kitti/poses");
  EXPECT_THAT(cli("eval run.tum kitti").err, HasSubstr("no ground truth"));
}

TEST_F(CommandLine, ASessionRepeatsItsRunByteForByte) {
  const Outcome first =
      cli("run --set gate.sigma=4 sim:points.yaml --at 70:gate.sigma=1.5 --frames 2:110 --seed 3 "
          "--threads 1 --out a");
  ASSERT_EQ(first.status, 0) << first.err;
  EXPECT_THAT(first.out, HasSubstr("ATE"));
  EXPECT_EQ(first.err, "") << "no progress bar without a terminal";
  succeed("run a/session.yaml --threads 3 --out b");
  for (const std::string file :
       {"trajectory.tum", "final.tum", "map.ply", "frames.csv", "summary.json", "session.yaml"}) {
    EXPECT_GT(read("a/" + file).size(), 200) << file;
    EXPECT_TRUE(read("a/" + file) == read("b/" + file)) << file;
  }
  const json summary = json::parse(read("a/summary.json"));
  EXPECT_EQ(summary["frames"], 109);
  EXPECT_EQ(summary["started_from_truth"], false);
  EXPECT_EQ(summary["accuracy"]["alignment"], "se3");

  succeed("run a/session.yaml --set gate.sigma=4 --out c");
  const std::string changed = read("a/frames.csv");
  const std::size_t change = changed.find("\n70,");
  EXPECT_TRUE(read("c/frames.csv").starts_with(changed.substr(0, change)));
  EXPECT_TRUE(read("c/frames.csv") != changed);
  EXPECT_EQ(cli("run a/session.yaml --seed 9 --out a").status, 2) << "it would lose the session";
}

TEST_F(CommandLine, SimulatesRunsAndEvaluatesAlike) {
  succeed("simulate points.yaml --out 'my flight'");
  EXPECT_THAT(succeed("info 'my flight'"), ContainsRegex("estimators +ekf"));
  succeed("run 'my flight' --estimator ekf --estimator imu --set init.from_truth=true --out r");
  const json summary = json::parse(read("r/1-ekf/summary.json"));
  EXPECT_EQ(summary["started_from_truth"], true);
  EXPECT_EQ(json::parse(read("r/2-imu/summary.json"))["estimator"], "imu");
  const json scores = json::parse(succeed(
      "eval r/1-ekf/trajectory.tum 'my flight/mav0/state_groundtruth_estimate0/data.csv' --json"));
  EXPECT_EQ(scores["pairs"], summary["accuracy"]["pairs"]);
  EXPECT_NEAR(scores["ate_rmse"], summary["accuracy"]["ate_rmse"], 1e-9);
}

TEST_F(CommandLine, ScoresARunWithoutScaleBySim3) {
  succeed("run sim:points.yaml --set imu.enabled=false --out r");
  EXPECT_EQ(json::parse(read("r/summary.json"))["accuracy"]["alignment"], "sim3");
}

TEST_F(CommandLine, CarriesOnPastAnUnreadableImage) {
  succeed("simulate images.yaml --out flight");
  std::filesystem::resize_file(scratch.path() / "flight/mav0/cam0/data/1700000000200000000.png", 9);
  const Outcome outcome = cli("run flight --out r");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.err, HasSubstr("1700000000200000000.png"));
  EXPECT_THAT(read("r/frames.csv"), HasSubstr("Image unreadable"));
}

TEST_F(CommandLine, RefusesBadInputWithStatus2AndWritesNothing) {
  scratch.write("bad.tum", "1 0 0 0 0 0 0 1\n2 0 0 0 0 0 0 1\n3 0 x 0 0 0 0 1\n4 0 0 0 0 0 0 1\n");
  scratch.write("empty.yaml", "");
  scratch.write("grid.yaml", "version: 1\nseeds: 3\n");
  scratch.write("sweep.yaml", "version: 1\ninputs: [sim:demo]\n");
  const std::string run = "run sim:points.yaml --out r ";
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "Usage"},
      {"frobnicate", "'frobnicate'; choose from run, eval"},
      {"run demo --out r", "is sim:demo"},
      {"run lesson:chattering --out r", "for the window"},
      {run + "--set svsf.psi=2", "for ekf; it belongs to svsf"},
      {"eval bad.tum sim:demo", "slamscope-cli simulate"},
      {"run sim:points.yaml", "--out"},
      {"run absent --out r", "absent"},
      {"run sim:absent --out r", "absent"},
      {"run points.yaml --out r", "sim:points.yaml"},
      {"run sim:points.yaml --out points.yaml", "points.yaml"},
      {run + "--estimator ukf", "choose from ekf"},
      {run + "--set gate.sigm=3", "nearest is 'gate.sigma'"},
      {run + "--set gate.sigma=nan", "it takes"},
      {run + "--set gate.sigma", "KEY=VALUE"},
      {run + "--at gate.sigma=3", "FRAME:KEY=VALUE"},
      {run + "--at 9999:gate.sigma=1.5", "has frames 0 to"},
      {run + "--at 5:init.from_truth=true", "middle of a run"},
      {run + "--frames 9:3", "comes before"},
      {run + "--frames 5", "FIRST:LAST"},
      {run + "--seed=-1", "whole number"},
      {run + "--threads 0", "--threads"},
      {"eval bad.tum bad.tum", "bad.tum:3"},
      {"eval bad.tum bad.tum --align best", "posyaw"},
      {"params ukf", "ukf"},
      {"bench --frames 9999:", "demo has frames 0 to"},
      {"run empty.yaml --out r", "is empty; a session needs"},
      {"sweep empty.yaml --out r", "is empty; a sweep needs"},
      {"sweep grid.yaml --out r", "\"inputs\" is missing"},
      {"run sweep.yaml --out r", "this is a sweep file"},
      {run + "--recording .", "is no session file"},
      {"bench --map-size sim:features", "excludes"},
      {"bench --seeds 2 absent", "absent"}};
  for (const auto& [arguments, message] : cases) {
    const Outcome outcome = cli(arguments);
    EXPECT_EQ(outcome.status, 2) << arguments;
    EXPECT_THAT(outcome.err, HasSubstr(message)) << arguments;
    EXPECT_EQ(outcome.out, "") << arguments;
  }
  EXPECT_FALSE(std::filesystem::exists(scratch.path() / "r"));
}

TEST_F(CommandLine, WarnsOfWhatHasNoEffect) {
  const std::string late =
      cli("run sim:points.yaml --frames :9 --at 10:gate.sigma=2 --fault blackout@1 --out r").err;
  EXPECT_THAT(late, HasSubstr("gate.sigma is at frame 10, and ekf ends at frame 9"));
  EXPECT_THAT(late, HasSubstr("blackout is at frame 20"));
  EXPECT_THAT(refusal("eval r r/final.tum"), HasSubstr("give its trajectory.tum"));
  EXPECT_EQ(
      cli("bench --seeds 1 sim:points.yaml --frames :40 --mean landmarks --mean landmark").err,
      "warning: no run has a series \"landmark\"; they are the later columns of frames.csv\n");
}

TEST_F(CommandLine, WarnsOnceOfAnAbsentRightImage) {
  scratch.write("pair.yaml", read("images.yaml") +
                                 "cameras: [{width: 160, height: 120}, {width: 160, height: 120, "
                                 "position: [0.06, -0.1, 0]}]\n");
  succeed("simulate pair.yaml --out flight");
  std::filesystem::remove(scratch.path() / "flight/mav0/cam1/data/1700000000200000000.png");
  const std::string warnings = cli("run flight --estimator stereo-ekf --out r").err;
  EXPECT_THAT(warnings, HasSubstr("1 of 10 frames have no right image"));
  EXPECT_THAT(warnings, testing::Not(HasSubstr("unreadable")));
  EXPECT_THAT(read("r/frames.csv"), HasSubstr("Image unreadable"));
}

TEST_F(CommandLine, ListsParameters) {
  EXPECT_THAT(succeed("simulate --help"), HasSubstr("two-loops"));
  EXPECT_THAT(succeed("params ekf"), ContainsRegex("gate.sigma +[0-9]"));
  EXPECT_THAT(succeed("params --markdown"), HasSubstr("| `gate.sigma` |"));
}

TEST_F(CommandLine, BenchShowsThatRetuningDoesNoImageWork) {
  const std::string table = succeed("bench sim:images.yaml --estimator ekf");
  EXPECT_THAT(table, ContainsRegex("front end +[0-9.]+ +[0-9.]+"));
  EXPECT_THAT(table, HasSubstr("with 0 images decoded and 0 tracked"));
  EXPECT_THAT(table, ContainsRegex("from here +the frame answers in [0-9.]+ ms"));
}

TEST_F(CommandLine, BenchComparesAllEstimatorsThatFitAndNamesTheOthers) {
  const std::string table = succeed("bench sim:points.yaml --frames :50 --threads 1");
  EXPECT_THAT(table, HasSubstr("skipped: stereo-ekf needs 2 cameras"));
  EXPECT_THAT(table, HasSubstr("skipped: lsd needs camera images"));
  const std::string single = succeed("run sim:points.yaml --frames :50 --estimator svsf --out r");
  const std::string ate = single.substr(single.find(" m RMSE") - 6, 6);
  EXPECT_THAT(table.substr(table.find("side by side")),
              ContainsRegex("\nsvsf +[0-9.]+ +- +- +[0-9]+ +" + ate));
}

TEST_F(CommandLine, BenchCountsNoMemoryOfAnEarlierRun) {
  const auto last_peak = [&](const std::string& estimators) {
    const std::string table = succeed("bench sim:images.yaml --frames :5 " + estimators);
    return std::stoi(table.substr(table.rfind("\nmemory") + 7));
  };
  EXPECT_NEAR(last_peak("--estimator lsd --estimator imu"), last_peak("--estimator imu"), 3);
}

TEST_F(CommandLine, IsToldWhereASessionsRecordingHasMovedTo) {
  succeed("simulate points.yaml --out old/flight");
  shell("cp old/flight/mav0/state_groundtruth_estimate0/data.csv old/truth.csv");
  succeed("run old/flight --truth old/truth.csv --frames :50 --out a");
  shell("mv old new");
  EXPECT_THAT(refusal("run a/session.yaml --out b"), HasSubstr("with --recording"));
  EXPECT_THAT(refusal("run a/session.yaml --recording nowhere --out b"),
              HasSubstr("nowhere: no such"));
  EXPECT_THAT(refusal("sweep a/session.yaml --recording new/flight --out b"),
              HasSubstr("takes no"));
  succeed("run a/session.yaml --recording new/flight/ --out b");
  EXPECT_EQ(read("b/summary.json"), read("a/summary.json"));
  EXPECT_THAT(read("b/session.yaml"), HasSubstr("../new/truth.csv"));

  shell("mv new/truth.csv truth.csv");
  EXPECT_THAT(refusal("info a/session.yaml --recording new/flight"), HasSubstr("with --truth"));
  succeed("info a/session.yaml --recording new/flight --truth truth.csv");
}

TEST_F(CommandLine, ConsistencyIsOfTheRunsThatRunMakes) {
  const std::string study = "bench --seeds 3 sim:points.yaml --frames 0:70 --threads ";
  const std::string table = succeed(study + "1");
  EXPECT_EQ(succeed(study + "2"), table);
  const std::string single = succeed("run sim:points.yaml --frames 0:70 --seed 2 --out r");
  const std::string ate = single.substr(single.find(" m RMSE") - 6, 6);
  EXPECT_THAT(table, ContainsRegex("\n2 +" + ate));
}

TEST_F(CommandLine, EvalGivesThePublishedAnswerForKitti) {
  const auto folder = test_data("trajectories");
  if (!folder) GTEST_SKIP() << "no test data";
  const std::string from = " '" + std::filesystem::absolute(*folder).string() + "'/";
  const json scores =
      json::parse(succeed("eval --json" + from + "KITTI_00_ORB.txt" + from + "KITTI_00_gt.txt"));
  EXPECT_EQ(scores["pairs"], 4541);
  EXPECT_NEAR(scores["ate_rmse"], 1.303450, 1e-6);
  EXPECT_NEAR(scores["drift_percent"], 0.6997, 1e-4);
}

}  // namespace
}  // namespace slamscope
