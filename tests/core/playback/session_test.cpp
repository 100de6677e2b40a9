#include "core/playback/session.h"

#include <gmock/gmock.h>

#include "core/estimators/registry.h"
#include "core/playback/requests/run_request.h"
#include "core/playback/true_state.h"
#include "tests/core/playback/toys.h"
#include "tests/support/refusal.h"
#include "tests/support/test_files.h"

namespace slamscope {
namespace {

using testing::HasSubstr;

TEST(RunSpec, AValueHoldsFromItsFrameToTheEnd) {
  RunSpec spec = default_run(toy_estimator());
  spec.set_from(50, "toy.gain", 5.0);
  spec.set_from(20, "toy.gain", "2");
  spec.set_from(30, "toy.gain", 2);
  EXPECT_EQ(spec.changes, std::vector({ParameterChange{20, "toy.gain", 2.0}}));
  EXPECT_EQ(spec.values_at(19).at("toy.gain"), ParameterValue(1.0));
  spec.set("init.from_truth", "TRUE");
  EXPECT_TRUE(spec.starts_from_truth());
  spec.apply_preset("loud");
  EXPECT_EQ(spec.values_at(99).at("toy.gain"), ParameterValue(9.0));
  EXPECT_THAT(refusal_of([&] { spec.set_from(1, "toy.size", 4); }), HasSubstr("middle of a run"));
  EXPECT_THAT(refusal_of([&] { spec.set("toy.gain", 11.0); }), HasSubstr("0 to 10"));
  EXPECT_THAT(refusal_of([&] { spec.apply_preset("soft"); }), HasSubstr("loud"));
}

TEST(RunSpec, IsCheckedAgainstTheDataset) {
  const auto why = [](const RunSpec& spec, const ToyInput& input = {}) {
    return refusal_of([&] { check_run(spec, *toy_dataset(input)); });
  };
  const RunSpec good = default_run(toy_estimator());
  EXPECT_EQ(why(good), "accepted");
  EXPECT_THAT(why(good, {.imu = false}),
              HasSubstr("needs an IMU, which toy lacks; estimators that fit: ekf"));
  RunSpec spec = good;
  spec.last_frame = 120;
  EXPECT_THAT(why(spec), HasSubstr("frames 0 to 119"));
  spec = good;
  spec.set(kFromTruthKey, true);
  EXPECT_THAT(why(spec, {.truth = false}), HasSubstr("needs ground truth"));
  spec.values["toy.gain"] = 1;
  EXPECT_THAT(why(spec), HasSubstr("wrong type"));
  spec = good;
  spec.changes = {{5, "toy.size", 4}};
  EXPECT_THAT(why(spec), HasSubstr("middle of a run"));
}

TEST(TrueState, InterpolatesVelocityAndBiases) {
  const GroundTruth truth{.trajectory = {{0, {}}, {100, {}}},
                          .states = {{}, {.velocity = Vec3(4, 0, 0), .gyro_bias = Vec3(0, 8, 0)}}};
  EXPECT_DOUBLE_EQ(true_state_at(truth, 25).value().velocity.x(), 1);
  EXPECT_DOUBLE_EQ(true_state_at(truth, 25).value().gyro_bias.y(), 2);
  EXPECT_FALSE(true_state_at(truth, 101));
}

TEST(RunRequest, TheDefaultEstimatorFollowsTheSensors) {
  const ScratchFolder scratch;
  const auto default_for = [&](const std::string& sensors) {
    const auto file = scratch.write("rig.yaml", "version: 1\nduration: 1\n" + sensors);
    return requested_session({.input = "sim:" + file.string()}).runs.at(0).estimator->name;
  };
  const std::string pair = "cameras:\n  - position: [0, 0.1, 0]\n  - position: [0, -0.1, 0]\n";
  EXPECT_EQ(default_for(""), "ekf");
  EXPECT_EQ(default_for(pair), "ekf");
  EXPECT_EQ(default_for(pair + "imu: false\n"), "stereo-ekf");
}

TEST(Session, ReadsBackTheSameAndMovesWithItsRecording) {
  const ScratchFolder scratch;
  const auto root = std::filesystem::canonical(scratch.path());
  Session session = requested_session({.input = root / "old/dätä: #1",
                                       .estimators = {"ekf", "imu"},
                                       .settings = {"gate.sigma=2.1234567890123457"},
                                       .changes = {"30:gate.sigma=5", "20:gate.sigma=4"},
                                       .frames = "5:40",
                                       .seed = kMaxSeed,
                                       .truth = root / "old/truth.tum"});
  EXPECT_EQ(session.runs.at(0).changes.size(), 2);
  session.runs[0].name = "null\n- \"x\": [";
  session.frame = 17;
  session.view = {{"a: b", "~"}, {"empty", ""}};
  save_session(session, root / "old/sub/s.yaml");
  EXPECT_TRUE(session_for(root / "old/sub/s.yaml") == session);

  std::filesystem::rename(root / "old", root / "new");
  const InputSpec moved = load_session(root / "new/sub/s.yaml").input;
  EXPECT_EQ(moved.source, root / "new/dätä: #1");
  EXPECT_EQ(moved.truth, root / "new/truth.tum");
}

TEST(Session, RefusesBrokenFilesNamingTheLine) {
  const ScratchFolder scratch;
  const auto why = [&](const std::string& text) {
    return refusal_of([&] { load_session(scratch.write("s.yaml", text)); });
  };
  const std::string head = "version: 1\ninput: {source: 'sim:demo'}\nruns:\n- estimator: ekf\n";
  EXPECT_EQ(why(head), "accepted");
  EXPECT_THAT(why("version: 2\nnovelty: 1\n"), HasSubstr("s.yaml:1: version: a newer slamscope"));
  EXPECT_THAT(why("version: 1\nduration: 3\n"), HasSubstr("sim:"));
  EXPECT_THAT(why(head + "  sed: 1\n"), HasSubstr("s.yaml:5: sed: unknown key"));
  EXPECT_THAT(why(head + "  parameters:\n    gate.sigm: 1\n"),
              HasSubstr("s.yaml:6: unknown parameter"));
  EXPECT_THAT(why(head + "  changes: [{frame: -1, key: a, value: 1}]\n"),
              HasSubstr("s.yaml:5: frame"));
  EXPECT_THAT(why(head + "- estimator: ukf\n"), HasSubstr("s.yaml:5: unknown estimator"));
}

}  // namespace
}  // namespace slamscope
