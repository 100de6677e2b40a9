#include "core/playback/requests/given_poses.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "core/estimators/registry.h"
#include "core/io/trajectory_file.h"
#include "core/playback/requests/run_request.h"
#include "tests/core/playback/toys.h"
#include "tests/support/refusal.h"
#include "tests/support/test_files.h"

namespace slamscope {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// A recording of an IMU alone, from 100 to 102 s.
class PosesOption : public testing::Test {
 protected:
  PosesOption() {
    std::string samples = "#timestamp [ns],wx,wy,wz,ax,ay,az\n";
    for (Nanoseconds time = 100 * kSecond; time <= 102 * kSecond; time += 10 * kMillisecond)
      samples += fmt::format("{},0,0,0,0,0,9.81\n", time);
    scratch.write("flight/mav0/imu0/data.csv", samples);
  }

  RunRequest request_with(const std::vector<double>& times) const {
    std::string rows;
    for (const double time : times)
      rows += fmt::format("{:.3f} {} 0 0 0 0 0 1\n", time, rows.size());
    return {.input = scratch.path() / "flight", .poses = scratch.write("poses.tum", rows)};
  }
  static std::shared_ptr<const Dataset> open(const RunRequest& request) {
    return open_input(requested_input(request).input);
  }

  ScratchFolder scratch;
};

TEST_F(PosesOption, MakeTheFramesOfARecordingWithoutImages) {
  const auto dataset =
      open(request_with({99, 100.1, 100.2, 100.2, 100.31, 100.41, 100.83, 100.93}));
  std::vector<Nanoseconds> milliseconds;
  for (const Nanoseconds time : dataset->recording->frame_times())
    milliseconds.push_back(time / kMillisecond - 100'000);
  EXPECT_THAT(milliseconds, ElementsAre(100, 200, 310, 410, 510, 610, 710, 830, 930));
  EXPECT_THAT(texts_of(dataset->warnings),
              testing::IsSupersetOf({HasSubstr("1 poses lie before or after"),
                                     HasSubstr("1 poses have the time of"),
                                     HasSubstr("no camera calibration")}));
  EXPECT_THAT(fitting_estimators(*dataset->recording),
              testing::UnorderedElementsAre("imu", "fusion"));
}

TEST_F(PosesOption, AreRefusedOnAnotherClockOrAlone) {
  EXPECT_THAT(refusal_of([&] { open(request_with({1, 1.1, 1.2})); }),
              HasSubstr("poses.tum: the poses (1.000 to 1.200 s) share no time with the IMU "
                        "(100.000 to 102.000 s)"));
  EXPECT_THAT(refusal_of([&] { open(request_with({101})); }), HasSubstr("only one usable pose"));
}

TEST_F(PosesOption, ChooseFusionAndAreKeptInItsSession) {
  const Session session = requested_session(request_with({100.1, 100.2, 100.3}));
  EXPECT_EQ(session.runs.at(0).estimator->name, "fusion");
  EXPECT_TRUE(uses_given_poses(session.runs[0]));
  save_session(session, scratch.path() / "saved/session.yaml");
  EXPECT_THAT(read_bytes(scratch.path() / "saved/session.yaml"),
              HasSubstr("poses: \"../poses.tum\""));
  EXPECT_EQ(load_session(scratch.path() / "saved/session.yaml"), session);

  const auto typed = scratch.write(
      "typed.yaml",
      "version: 1\ninput: {source: flight, poses: poses.tum}\nruns: [{estimator: fusion}]\n");
  EXPECT_EQ(load_session(typed), session);
}

TEST_F(PosesOption, AreAskedForWhereTheSourceDoesNotFit) {
  const auto plain = open({.input = scratch.path() / "flight"});
  RunSpec run = default_run(find_estimator("fusion"));
  EXPECT_THAT(refusal_of([&] { check_run(run, *plain); }),
              HasSubstr("fusion.source=lsd needs a camera"));
  use_given_poses(run);
  EXPECT_THAT(refusal_of([&] { check_run(run, *plain); }),
              HasSubstr("fusion.source=poses needs camera poses (--poses FILE)"));
}

TEST_F(PosesOption, GoInABlackoutAndResumeToTheSameBytes) {
  const RunRequest plain{
      .input =
          "sim:" +
          scratch.write("short.yaml", "version: 1\nduration: 10\noutput: measurements\n").string()};
  const auto simulated = open(plain);
  Trajectory poses;
  for (const Nanoseconds time : simulated->recording->frame_times()) {
    poses.push_back({time, pose_at(simulated->truth.trajectory, time).value() *
                               simulated->recording->rig().cameras[0].body_from_camera});
  }
  RunRequest request = plain;
  request.poses = scratch.path() / "poses.tum";
  write_trajectory(request.poses, poses);
  const auto dataset = open(request);
  const RunSpec spec = requested_session(request, dataset->recording.get()).runs.at(0);

  const StraightRun straight(dataset, spec);
  Engine engine(dataset, {.threads = 2, .memory_budget = 0});
  const RunId id = engine.add_run(spec);
  straight.expect_same(engine, id);
  EXPECT_EQ(engine.run(id)->frames[170]->state, TrackingState::tracking);

  RunSpec dark = spec;
  dark.faults = {parse_fault("blackout@8:9")};
  engine.change_run(id, dark);
  engine.wait();
  EXPECT_EQ(engine.run(id)->frames[170]->state, TrackingState::coasting);
  EXPECT_EQ(engine.run(id)->frames[190]->state, TrackingState::tracking);
}

}  // namespace
}  // namespace slamscope
