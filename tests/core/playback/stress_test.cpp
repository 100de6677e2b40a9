#include <gtest/gtest.h>

#include "core/model/random.h"
#include "core/playback/playback_controller.h"
#include "tests/core/playback/toys.h"

namespace slamscope {
namespace {

constexpr int kFrames = 120;

/// Works the engine and the playback at random, as an impatient user works the window.
class RandomUser {
 public:
  RandomUser(Engine& engine, std::uint64_t seed)
      : engine_(&engine), playback_(engine.dataset().recording->frame_times()), random_(seed) {
    add(default_run(toy_estimator()));
  }

  /// What the runs should be, kept apart from the engine's own account.
  const std::map<RunId, RunSpec>& expected() const { return expected_; }
  int frames_played() const { return frames_played_; }

  void act() {
    auto chosen = std::next(expected_.begin(), random_.index(static_cast<int>(expected_.size())));
    auto& [run, spec] = *chosen;
    const auto ghost = engine_->run(run)->ghost;
    const int action = random_.index(10);
    if (action < 3) {
      playback_.seek(random_.index(kFrames));
    } else if (action < 7) {
      change(spec);
      engine_->change_run(run, spec, action == 3 ? Ghost::keep : Ghost::replace);
    } else if (action == 7 && ghost) {
      engine_->remove_run(ghost->id);
    } else if (std::ssize(expected_) > 1 + random_.index(3)) {
      engine_->remove_run(run);
      expected_.erase(chosen);
    } else {
      add(ghost ? *ghost->spec : spec);
    }
  }

  /// Plays on a little, and asks for all that the panels would show.
  void watch() {
    playback_.play();
    engine_->wait_for(std::chrono::milliseconds(random_.index(3)));
    const RunSnapshots runs = engine_->runs();
    if (playback_.advance(0.1, computed_edge(*engine_->dataset().recording, runs)))
      ++frames_played_;
    const int frame = playback_.frame();
    engine_->set_cursor(frame);
    for (const auto& run : runs) {
      if (const auto report = engine_->report(run->id, frame)) {
        EXPECT_EQ(report->frame, frame);
      }
      if (run->ghost) engine_->report(run->ghost->id, frame);
      engine_->inspect(run->id, frame);
      engine_->image_seen_by(run->id, frame);
    }
  }

 private:
  void add(const RunSpec& spec) { expected_[engine_->add_run(spec)] = spec; }

  void change(RunSpec& spec) {
    const int kind = random_.index(6);
    if (kind == 0) {
      const double from = random_.uniform(0, 5);
      const auto fault = random_.index(2) == 0 ? FaultKind::blackout : FaultKind::heavy_tails;
      spec.faults = {default_fault(fault, from, from + 0.5)};
    } else {
      spec.set_from(kind == 1 ? 0 : playback_.frame(),
                    random_.index(2) == 0 ? "toy.gain" : "front.gain", random_.index(4));
    }
  }

  Engine* engine_;
  PlaybackController playback_;
  Random random_;
  std::map<RunId, RunSpec> expected_;
  int frames_played_ = 0;
};

TEST(Stress, RandomSeeksChangesAndDeletionsDuringPlaybackEndLikeACleanRun) {
  const auto dataset = toy_dataset({.frames = kFrames});
  // With the first budget, reports, checkpoints and tracks are evicted all the time.
  for (const std::size_t budget : {std::size_t{400'000}, 64 * kMegabyte}) {
    Engine engine(dataset, {.threads = 3, .memory_budget = budget});
    RandomUser user(engine, budget);
    for (int action = 0; action < 500; ++action) {
      user.act();
      user.watch();
    }
    EXPECT_GT(user.frames_played(), 0);
    ASSERT_EQ(engine.runs().size(), user.expected().size());
    for (const auto& [run, spec] : user.expected())
      StraightRun(dataset, spec).expect_same(engine, run);
  }
}

}  // namespace
}  // namespace slamscope
