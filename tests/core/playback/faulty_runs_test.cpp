#include <set>

#include <gmock/gmock.h>
#include <opencv2/core.hpp>

#include "core/estimators/registry.h"
#include "core/playback/requests/run_request.h"
#include "core/playback/timeline.h"
#include "core/simulation/simulate.h"
#include "tests/core/playback/toys.h"
#include "tests/support/refusal.h"
#include "tests/support/test_files.h"

namespace slamscope {
namespace {

using testing::HasSubstr;
using testing::Pair;

RunSpec with(const std::vector<std::string>& faults,
             const EstimatorInfo& estimator = toy_estimator()) {
  RunSpec spec = default_run(estimator);
  for (const std::string& fault : faults) spec.faults.push_back(parse_fault(fault));
  return spec;
}

TEST(FaultyRuns, ShareOnlyWhatTheyHaveInCommon) {
  const auto dataset =
      std::make_shared<const Dataset>(simulate({.duration = 2, .landmark_count = 400}));
  std::vector<RunSpec> specs;
  for (const char* fault : {"accel-bias@1.02:1.5", "accel-bias@1.02:1.52", "accel-bias@1.03:1.5",
                            "false-matches@1", "coloured-noise@1:1.5", "blackout@1:1.5"}) {
    specs.push_back(with({fault}, find_estimator("ekf")));
    specs.back().set("init.from_truth", true);
  }
  Engine engine(dataset, {.threads = 3});
  for (const RunSpec& spec : specs) engine.add_run(spec);
  std::set<std::string> last_reports;
  for (const auto& run : engine.runs()) {
    const StraightRun straight(dataset, *run->spec);
    straight.expect_same(engine, run->id);
    last_reports.insert(straight.reports.back());
  }
  EXPECT_EQ(last_reports.size(), specs.size());
}

TEST(FaultyRuns, GiveTheSameBytesFromCheckpointsAndSharedTrackers) {
  const auto dataset = toy_dataset();
  for (const std::size_t budget : {std::size_t{0}, 100 * kMegabyte}) {
    Engine engine(dataset, {.threads = 3, .memory_budget = budget});
    for (const char* fault : {"blackout@1:2", "blackout@1:3", "blackout@1"}) {
      engine.add_run(with({"heavy-tails@4:5", fault, "gyro-bias@0.5"}));
    }
    for (const auto& run : engine.runs())
      StraightRun(dataset, *run->spec).expect_same(engine, run->id);
  }
}

TEST(FaultyRuns, KeepEarlierFramesAndTheFrontEndsWork) {
  Engine engine(toy_dataset());
  const RunId id = engine.add_run(with({}));
  engine.wait();
  const auto clean = engine.run(id);
  const auto tracked_after = [&](const char* fault) {
    const std::int64_t before = engine.counters().frames_tracked;
    engine.change_run(id, with({fault}), Ghost::keep);
    engine.wait();
    EXPECT_EQ(engine.run(id)->digest(79), clean->digest(79));
    EXPECT_NE(engine.run(id)->digest(80), clean->digest(80));
    return engine.counters().frames_tracked - before;
  };
  EXPECT_EQ(tracked_after("pixel-bias@4"), 0);
  EXPECT_EQ(tracked_after("gyro-bias@4"), 40);
  EXPECT_EQ(tracked_after("blackout@4:5"), 40);

  std::vector<std::pair<int, std::string>> marks;
  for (const TimelineEvent& mark : timeline_events(engine.dataset(), engine.runs())) {
    if (mark.event.title.starts_with("Fault")) marks.emplace_back(mark.frame, mark.event.title);
  }
  EXPECT_THAT(marks, testing::ElementsAre(Pair(80, "Fault begins"), Pair(100, "Fault ends")));
  for (const int frame : {79, 80, 99, 100}) {
    engine.image(frame);
    engine.wait();
    EXPECT_EQ(cv::mean(*engine.image(frame))[0], frame);
    EXPECT_EQ(cv::mean(*engine.image_seen_by(id, frame))[0],
              frame >= 80 && frame < 100 ? 0 : frame);
  }
}

TEST(FaultyRuns, AreRefusedWhereTheFaultWouldDoNothing) {
  const auto why = [](const char* fault, const ToyInput& input) {
    return refusal_of([&] { check_run(with({fault}), *toy_dataset(input)); });
  };
  EXPECT_THAT(why("blur", {.measurements = true}), HasSubstr("no images"));
  EXPECT_THAT(why("blur@200", {}), HasSubstr("last frame is at 5.95 s"));
  EXPECT_EQ(why("blackout", {.measurements = true}), "accepted");
}

TEST(FaultyRuns, ComeFromTheCommandLineAndSurviveInSessions) {
  const Session session = requested_session({.input = "sim:features",
                                             .estimators = {"ekf", "imu"},
                                             .faults = {"gyro-bias@2.5:,x=0.1", "blackout@1:2"}});
  EXPECT_EQ(session.runs.at(1).faults, with({"gyro-bias@2.5,x=0.1", "blackout@1:2"}).faults);
  const ScratchFolder folder;
  save_session(session, folder.path() / "s.yaml");
  EXPECT_EQ(load_session(folder.path() / "s.yaml"), session);
}

}  // namespace
}  // namespace slamscope
