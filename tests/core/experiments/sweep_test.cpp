#include <gmock/gmock.h>

#include "core/experiments/reproduce/study.h"
#include "core/experiments/sweep/scores.h"
#include "core/experiments/trials/monte_carlo.h"
#include "core/model/random.h"
#include "core/simulation/simulate.h"

namespace slamscope {
namespace {

using testing::ElementsAre;

TEST(Intervals, HoldTheTrueValue95TimesIn100) {
  constexpr int kRepeats = 4000;
  Random random(1);
  std::array<double, 4> held{};
  for (int repeat = 0; repeat < kRepeats; ++repeat) {
    std::vector<double> normal(17);
    std::ranges::generate(normal, [&] { return random.gaussian(); });
    std::vector<double> skewed = normal;
    for (double& value : skewed) value = std::exp(value);
    const auto positive =
        static_cast<int>(std::ranges::count_if(normal, [](double x) { return x > 0; }));
    const std::array estimates{mean_of(normal), geometric_mean_of(skewed), median_of(skewed),
                               share_of(positive, 17)};
    const std::array truths{0.0, 1.0, 1.0, 0.5};
    for (std::size_t i = 0; i < held.size(); ++i)
      held[i] +=
          estimates[i].low <= truths[i] && truths[i] <= estimates[i].high ? 1.0 / kRepeats : 0;
  }
  EXPECT_THAT(held, testing::Each(testing::DoubleNear(0.95, 0.012)));
  EXPECT_EQ(median_of({4, 1, 2, 9}).value, 3);
  EXPECT_TRUE(std::isinf(mean_of(std::vector{1.0}).high));
}

TEST(Criteria, TellAGainFromAMuchSmallerOneAndFromNoise) {
  const Criterion quarter = gain_of(0.25);
  EXPECT_EQ(quarter.judge({0.5, 0.4, 0.7}), Outcome::holds);
  EXPECT_EQ(quarter.judge({0.9, 0.85, 0.95}), Outcome::does_not_hold);
  EXPECT_EQ(quarter.judge({0.7, 0.4, 1.2}), Outcome::inconclusive);
  EXPECT_EQ(gain_of(4).judge({2, 1.5, 3}), Outcome::holds);
  EXPECT_EQ(between(1, 2).judge({3, 2.1, 4}), Outcome::does_not_hold);
  EXPECT_EQ(at_least(0).judge({0, 0, 0}), Outcome::inconclusive);

  const Claim claim{"", "", quarter};
  const Results ones(3, {.values = {{"error", 1}}});
  Results fours(3, {.values = {{"error", 4}}});
  EXPECT_EQ(claim.by_ratio("", ones, fours, "error").outcome, Outcome::holds);
  EXPECT_EQ(claim.by_ratio("", fours, ones, "error").outcome, Outcome::does_not_hold);
  fours[1].values.clear();
  EXPECT_EQ(claim.by_ratio("", ones, fours, "error").outcome, Outcome::inconclusive);
}

TEST(SweepAxes, AreRoundedToWhatOneWouldType) {
  EXPECT_THAT(parse_axis("svsf.psi", "0.1:10:5:log").values,
              ElementsAre("0.1", "0.316", "1", "3.16", "10"));
  EXPECT_THAT(parse_axis("svsf.gamma", "0:1:4").values, ElementsAre("0", "0.333", "0.667", "1"));
  EXPECT_THAT(parse_axis("particle.count", "1:3:7").values, ElementsAre("1", "2", "3"));
  EXPECT_THAT(parse_axis("svsf.psi", "1, 1.0, 2").values, ElementsAre("1", "2"));
  EXPECT_EQ(parse_axis("svsf.psi", "100:100.1:11").values.size(), 11);
  EXPECT_THAT(parse_seeds("3"), ElementsAre(1, 2, 3));
  EXPECT_THAT(parse_seeds("0:1"), ElementsAre(0, 1));
}

TEST(SweepScores, ARunThatGaveUpDoesNotWin) {
  const SweepPlan plan{.points = {{}, {}}};
  const SweepResults results{RunResult{.values = {{"ate_rmse", 0.001}, {"coverage", 0.1}}},
                             RunResult{.values = {{"ate_rmse", 0.5}, {"coverage", 1}}}};
  const std::vector<PointScore> scores = score_points(plan, results, standard_measure("ate_rmse"));
  EXPECT_EQ(best_of(scores)->point, 1);
  EXPECT_EQ(scale_for(scores, true).share(scores[0].median->value), 1);
}

/// Counts the images that are asked for.
class CountingRecording : public Recording {
 public:
  explicit CountingRecording(std::shared_ptr<const Recording> plain)
      : Recording(plain->streams()), plain_(std::move(plain)) {}

  bool has_images() const override { return true; }
  cv::Mat image(int frame, int camera) const override {
    ++images;
    return plain_->image(frame, camera);
  }

  mutable std::atomic<int> images = 0;

 private:
  std::shared_ptr<const Recording> plain_;
};

TEST(Sweep, DecodesEachImageOnce) {
  auto dataset =
      std::make_shared<Dataset>(simulate({.duration = 1, .output = CameraOutput::images}));
  const auto recording = std::make_shared<CountingRecording>(dataset->recording);
  dataset->recording = recording;
  const SweepPlan plan = plan_sweep({.axes = {parse_axis("svsf.psi", "1:9:9")}},
                                    {{"", {{}, {contender("svsf")}}, dataset}});
  int done = 0;
  run_sweep(plan, working_order(plan), {.threads = 2},
            [&](std::size_t, const RunResult&) { ++done; });
  EXPECT_EQ(done, 9);
  EXPECT_EQ(recording->images, recording->frame_count());
}

TEST(Jobs, EndOnRequestAndOnAnException) {
  const std::vector jobs(50, seeded_job(seeded_input({.duration = 1}, 1), contender("imu"), 1));
  std::stop_source stop;
  int done = 0;
  run_jobs(jobs, {.threads = 2, .stop = stop.get_token()}, [&](auto, const auto&, const auto&) {
    if (++done == 3) stop.request_stop();
  });
  EXPECT_THAT(done, testing::AnyOf(3, 4));
  EXPECT_THROW(
      run_jobs(jobs, {}, [](auto, const auto&, const auto&) { throw std::range_error(""); }),
      std::range_error);
}

TEST(MonteCarlo, TellsAnHonestFilterFromAnOverconfidentOne) {
  const auto share_in_bounds = [](const std::vector<Fault>& faults) {
    TrialMeans means;
    const RunSpec run = contender("imu", "", {{"init.from_truth", true}});
    for (const Trial& trial :
         run_trials(Scenario{.duration = 10, .landmark_count = 20, .faults = faults}, run, 10, 2))
      means.add(trial.summary);
    EXPECT_EQ(means.frames.back().position_nees.trials, 10);
    return means.share_in_bounds(&TrialMeans::Frame::position_nees).value();
  };
  EXPECT_GT(share_in_bounds({}), 0.7);
  EXPECT_LT(share_in_bounds({default_fault(FaultKind::accel_bias, 1)}), 0.3);
}

}  // namespace
}  // namespace slamscope
