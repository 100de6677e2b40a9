#include "core/playback/engine.h"

#include <atomic>
#include <latch>
#include <set>
#include <thread>

#include <gmock/gmock.h>

#include "core/model/input_error.h"
#include "core/playback/engine/memory_cache.h"
#include "core/playback/timeline.h"
#include "tests/core/playback/toys.h"

namespace slamscope {
namespace {

using engine::MemoryCache;
using engine::Shelf;
using testing::ElementsAre;
using testing::Pair;

RunSpec toy_run(int frame = 0, const char* key = "toy.gain", const ParameterValue& value = 1.0) {
  RunSpec spec = default_run(toy_estimator());
  spec.set_from(frame, key, value);
  return spec;
}

RunId finished_run(Engine& engine, const RunSpec& spec) {
  const RunId id = engine.add_run(spec);
  engine.wait();
  return id;
}

std::vector<std::pair<int, std::string>> titles(const Engine& engine) {
  std::vector<std::pair<int, std::string>> found;
  for (const TimelineEvent& mark : timeline_events(engine.dataset(), engine.runs())) {
    if (mark.event.severity != Severity::info) found.emplace_back(mark.frame, mark.event.title);
  }
  return found;
}

/// Holds up the decoding of one frame until it is opened.
struct Gate {
  std::shared_ptr<const Dataset> dataset(int held_frame) {
    return toy_dataset({.on_decode = [this, held_frame](int frame) {
      if (frame != held_frame) return;
      reached.count_down();
      opened.wait();
    }});
  }

  std::latch reached{1};
  std::latch opened{1};
};

TEST(Engine, GivesTheSameBytesWithAnyThreadsAndBudget) {
  const auto dataset = toy_dataset();
  RunSpec spec = toy_run(45, "toy.gain", 2.5);
  spec.first_frame = 7;
  spec.set_from(63, "front.gain", 3.0);
  const StraightRun straight(dataset, spec);
  for (const int threads : {1, 2, 5}) {
    for (const std::size_t budget : {std::size_t{0}, std::size_t{200'000}, kMegabyte}) {
      Engine engine(dataset, {.threads = threads, .memory_budget = budget});
      straight.expect_same(engine, engine.add_run(spec));
      if (budget == 0) {
        EXPECT_GT(engine.counters().frames_stepped, 200);
      }
    }
  }
}

TEST(Engine, DependsOnSeedFirstFrameAndEachChange) {
  const auto dataset = toy_dataset();
  std::vector<RunSpec> specs{toy_run(), toy_run(), toy_run(), toy_run(0, "toy.size", 4)};
  specs[1].seed = 1;
  specs[2].first_frame = 1;
  for (const int frame : {0, 30, 31}) {
    for (const char* key : {"toy.gain", "front.gain"}) specs.push_back(toy_run(frame, key, 2.0));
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

TEST(Engine, AChangeFromAFrameKeepsEarlierFramesAndAGhost) {
  const auto dataset = toy_dataset();
  Engine engine(dataset);
  const RunId id = finished_run(engine, toy_run());
  const auto before = engine.run(id);

  engine.change_run(id, toy_run(85, "toy.gain", 2.0));
  engine.wait();
  const auto after = engine.run(id);
  EXPECT_EQ(engine.counters().frames_stepped, 120 + 40) << "resumed at the checkpoint of frame 80";
  EXPECT_EQ(after->digest(84), before->digest(84));
  EXPECT_NE(after->digest(85)->pose->world_from_body.translation,
            before->digest(85)->pose->world_from_body.translation);
  EXPECT_NE(after->revision, before->revision);
  StraightRun(dataset, *after->spec).expect_same(engine, id);

  engine.change_run(id, toy_run(85, "toy.gain", 3.0), Ghost::keep);
  engine.wait();
  EXPECT_EQ(engine.counters().frames_stepped, 160 + 35) << "resumed right at the change";
  const RunId ghost = engine.run(id)->ghost->id;
  StraightRun(dataset, toy_run()).expect_same(engine, ghost);

  engine.remove_run(ghost);
  EXPECT_EQ(engine.run(id)->ghost, nullptr);
  engine.remove_run(id);
  EXPECT_TRUE(engine.runs().empty());
  EXPECT_EQ(engine.report(id, 0), nullptr);
}

TEST(Engine, RenamingAndUndoingComputeNextToNothing) {
  Engine engine(toy_dataset());
  RunSpec spec = toy_run();
  const RunId id = finished_run(engine, spec);
  spec.name = "other";
  engine.change_run(id, spec);
  EXPECT_TRUE(engine.run(id)->finished());
  EXPECT_EQ(engine.run(id)->spec->name, "other");
  EXPECT_EQ(engine.run(id)->ghost, nullptr);

  engine.change_run(id, toy_run(0, "toy.gain", 2.0));
  engine.wait();
  engine.change_run(id, spec);
  engine.wait();
  EXPECT_EQ(engine.counters().frames_stepped, 240 + 10);
}

TEST(Engine, DoesImageWorkOnceForAllRunsAndFilterChanges) {
  Engine engine(toy_dataset(), {.threads = 3});
  const RunId id = engine.add_run(toy_run());
  finished_run(engine, toy_run(0, "toy.gain", 2.0));
  engine.change_run(id, toy_run(0, "toy.gain", 3.0));
  engine.wait();
  EXPECT_EQ(engine.counters().images_decoded, 120);
  EXPECT_EQ(engine.counters().frames_tracked, 120);

  engine.change_run(id, toy_run(105, "front.gain", 2.0));
  engine.wait();
  EXPECT_EQ(engine.counters().frames_tracked, 120 + 20) << "resumed at the checkpoint of frame 100";
  const auto& timings = engine.run(id)->digest(3)->timings;
  EXPECT_EQ(timings.at(0).stage, kDecodeStage);
  EXPECT_EQ(timings.at(1).stage, kFrontEndStage);
}

TEST(Engine, StaysWithinItsBudgetAndRecomputesFromNearby) {
  constexpr std::size_t kBudget = 3 * kMegabyte;
  const auto dataset = toy_dataset({.frames = 3000});
  Engine engine(dataset, {.threads = 2, .memory_budget = kBudget});
  const RunId id = finished_run(engine, toy_run());
  EXPECT_LE(engine.counters().bytes_held, kBudget + 10'000);
  EXPECT_EQ(engine.report(id, 1000), nullptr);
  ASSERT_NE(await_report(engine, id, 1000), nullptr);
  EXPECT_LT(engine.counters().frames_stepped, 3000 + 100);
}

TEST(Engine, AnswersWhileAWorkerIsStuckAndCancelsOnChange) {
  Gate gate;
  std::atomic<int> notices = 0;
  Engine engine(gate.dataset(50), {.threads = 1, .on_change = [&] { ++notices; }});
  const RunId id = engine.add_run(toy_run());
  gate.reached.wait();

  EXPECT_EQ(engine.run(id)->computed_end(), 50);
  EXPECT_EQ(computed_edge(*engine.dataset().recording, engine.runs()), 49);
  EXPECT_GE(notices, 50);
  EXPECT_NE(engine.report(id, 49), nullptr);
  EXPECT_EQ(engine.report(id, 50), nullptr);
  EXPECT_EQ(engine.inspect(id, 20), nullptr);
  EXPECT_FALSE(engine.image(50).has_value());
  EXPECT_FALSE(engine.wait_for(std::chrono::milliseconds(1)));
  engine.change_run(id, toy_run(0, "toy.gain", 2.0));

  gate.opened.count_down();
  engine.wait();
  EXPECT_TRUE(engine.run(id)->finished());
  EXPECT_EQ(engine.run(id)->ghost->computed_end(), 50);
}

TEST(Engine, ComputesUpToTheCursorFirst) {
  Gate gate;
  std::vector<std::pair<int, int>> ends;
  Engine* watched = nullptr;
  const auto watch = [&, caller = std::this_thread::get_id()] {
    if (std::this_thread::get_id() == caller) return;
    const RunSnapshots runs = watched->runs();
    ends.emplace_back(runs.at(0)->computed_end(), runs.at(1)->computed_end());
  };
  Engine engine(gate.dataset(0), {.threads = 1, .on_change = watch});
  watched = &engine;
  engine.set_cursor(59);
  engine.add_run(toy_run());
  engine.add_run(toy_run(0, "toy.gain", 2.0));
  gate.opened.count_down();
  engine.wait();
  ASSERT_EQ(ends.size(), 240);
  EXPECT_THAT(ends[59], Pair(60, 0));
  EXPECT_THAT(ends[119], Pair(60, 60));
  EXPECT_THAT(ends[179], Pair(90, 90));
}

TEST(Engine, InspectsAnyFrameFromTheNearestCheckpoint) {
  Engine engine(toy_dataset());
  const RunId id = finished_run(engine, toy_run());
  for (const int frame : {73, 74, 0, 119, 9}) {
    const auto steps = engine.counters().frames_stepped;
    const auto view = await_state(engine, id, frame);
    ASSERT_NE(view, nullptr);
    EXPECT_EQ(view->blocks.at(0).values.at(0),
              engine.run(id)->digest(frame)->pose->world_from_body.translation.x());
    EXPECT_LE(engine.counters().frames_stepped - steps, 10);
  }
  EXPECT_EQ(await_state(engine, id, 120), nullptr);
}

TEST(Engine, RevisesTheTrajectoryWithTheLastState) {
  Engine engine(toy_dataset());
  finished_run(engine, toy_run());
  RunSpec shorter = toy_run();
  shorter.last_frame = 39;
  const auto run = engine.run(finished_run(engine, shorter));
  ASSERT_EQ(run->outcome->trajectory.size(), 40);
  EXPECT_EQ(run->outcome->trajectory[0].world_from_body.translation.z(),
            run->trajectory().back().world_from_body.translation.x());
}

TEST(Engine, DecodesImagesOnRequestAndReadsAhead) {
  Engine engine(toy_dataset());
  EXPECT_FALSE(engine.image(30).has_value());
  engine.wait();
  EXPECT_EQ(engine.image(30).value().at<std::uint8_t>(0, 0), 30);
  EXPECT_EQ(engine.image(31).value().at<std::uint8_t>(0, 0), 31);
  EXPECT_TRUE(engine.image(30, 1).value().empty());
  EXPECT_TRUE(engine.image(120).value().empty());
}

TEST(Engine, AssemblesFramesWithLeadInTruthAndMeasurements) {
  Engine engine(toy_dataset({.measurements = true}));
  RunSpec spec = toy_run(0, "init.from_truth", true);
  spec.first_frame = 10;
  const RunId id = finished_run(engine, spec);
  const auto first = engine.report(id, 10);
  EXPECT_EQ(first->candidates[0].x(), 201);
  EXPECT_EQ(engine.report(id, 11)->candidates[0].x(), 6);
  EXPECT_TRUE(first->candidates[1].isApprox(Vec2f(1, 2))) << "true position and velocity";
  EXPECT_EQ(first->features.at(0).id, 1010);
  EXPECT_EQ(engine.counters().frames_tracked, 0);
  EXPECT_TRUE(engine.report(finished_run(engine, toy_run()), 0)->candidates[1].isZero());
}

TEST(Engine, TurnsTroubleIntoEvents) {
  auto dataset = std::make_shared<Dataset>(*toy_dataset({.on_decode = [](int frame) {
    if (frame == 15) throw InputError("15.png", 0, "cut off");
  }}));
  dataset->warnings = {{"a gap", 260 * kMillisecond}, {"no time"}};
  RunSpec spec = toy_run(25, "front.gain", -1.0);
  spec.set_from(26, "front.gain", 1.0);
  spec.set_from(38, "toy.trouble", "nan");
  spec.set_from(44, "toy.trouble", "none");
  spec.set_from(75, "toy.trouble", "exception");
  Engine engine(dataset, {.memory_budget = 0});
  const RunId id = finished_run(engine, spec);

  EXPECT_THAT(titles(engine),
              ElementsAre(Pair(5, "Flaw in the input"), Pair(15, "Image unreadable"),
                          Pair(25, "Front end failed"), Pair(38, "State not finite"),
                          Pair(75, "Estimator failed")));
  const auto run = engine.run(id);
  EXPECT_EQ(run->digest(15)->events.at(0).cause, "15.png: cut off");
  EXPECT_EQ(run->digest(40)->state, TrackingState::lost);
  EXPECT_EQ(run->digest(119)->state, TrackingState::lost);
  EXPECT_EQ(run->trajectory().size(), 75 - 6);
  StraightRun(dataset, spec).expect_same(engine, id);
}

struct Blob {
  std::size_t size = 100;

  std::size_t bytes() const { return size; }
};

TEST(MemoryCache, EvictsTheLeastRecentlyUsedOfTheFullestShelf) {
  MemoryCache cache(400);
  const Shelf<Blob> big(cache, {});
  const Shelf<Blob> small(cache, {});
  const auto blob = std::make_shared<const Blob>();
  small.put({0, 0}, blob);
  for (const int frame : {0, 1, 2}) big.put({0, frame}, blob);
  big.find({0, 0});
  big.put({1, 5}, blob);
  EXPECT_EQ(cache.bytes(), 400);
  EXPECT_NE(small.find({0, 0}), nullptr);
  EXPECT_EQ(big.find({0, 1}), nullptr);
  EXPECT_EQ(big.find_latest({0, 1}, 0), std::pair(blob, 0));
  EXPECT_EQ(big.find_latest({1, 4}, 0).first, nullptr) << "another stream's entries do not count";
}

}  // namespace
}  // namespace slamscope
