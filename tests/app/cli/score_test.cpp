#include <nlohmann/json.hpp>

#include "tests/app/cli/command_line.h"

namespace slamscope {
namespace {

using testing::HasSubstr;

TEST_F(CommandLine, ScoreFindsEveryRecordingAndGivesTheFiguresOfRun) {
  succeed("simulate points.yaml --out data/a/first");
  succeed("simulate points.yaml --seed 2 --out data/second");
  scratch.write("data/notes/readme.txt", "no recording");
  const Outcome outcome =
      cli("score data --estimator ekf --estimator stereo-ekf --starts 0,5,10,500 --ablate "
          "gate.sigma=1 --out t.csv");
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(outcome.err, HasSubstr("notes"));

  std::vector<double> errors;
  for (const std::string first : {"0", "5", "10"}) {
    succeed("run data/second --estimator ekf --out r --frames " + first + ":");
    errors.push_back(nlohmann::json::parse(read("r/summary.json"))["accuracy"]["ate_rmse"]);
  }
  std::ranges::sort(errors);
  const std::string table = read("t.csv");
  EXPECT_EQ(std::ranges::count(table, '\n'), 5) << "stereo-ekf does not fit";
  EXPECT_THAT(table, HasSubstr(R"("first","ekf","gate.sigma=1",3,)"));
  const std::string lead = R"("second","ekf",,3,)";
  ASSERT_THAT(table, HasSubstr(lead));
  const std::string cells = table.substr(table.find(lead) + lead.size());
  EXPECT_NEAR(std::stod(cells), errors[1], 1e-6);
  EXPECT_NEAR(std::stod(cells.substr(cells.find(',') + 1)), errors[2], 1e-6);
}

TEST_F(CommandLine, ScoreRefusesWhatItCannotDoBeforeItRuns) {
  EXPECT_THAT(refusal("score sim:points.yaml --ablate gate.sigmas=1"), HasSubstr("gate.sigma"));
  EXPECT_THAT(refusal("score sim:points.yaml --out t.doc"), HasSubstr(".csv"));
  EXPECT_THAT(refusal("score sim:points.yaml --estimator stereo-ekf"), HasSubstr("fits"));
  EXPECT_THAT(refusal("score nowhere"), HasSubstr("nowhere"));
}

TEST_F(CommandLine, AKeyWhoseMechanismIsGoneIsAcceptedWithANotice) {
  succeed("run sim:points.yaml --out plain");
  const Outcome outcome = cli("run sim:points.yaml --set imu.vibration_share=0.5 --out old");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.err, HasSubstr("imu.vibration_share"));
  EXPECT_EQ(read("old/trajectory.tum"), read("plain/trajectory.tum"));
}

}  // namespace
}  // namespace slamscope
