#include <Eigen/LU>
#include <gmock/gmock.h>

#include "core/filtering/reports/stage_quantities.h"
#include "core/io/trajectories/camera_poses.h"
#include "core/io/trajectory_file.h"
#include "core/model/particle_report.h"
#include "tests/core/estimators/flights.h"
#include "tests/support/test_files.h"

namespace slamscope {
namespace {

using testing::HasSubstr;

const StageReport& stages_of(const FrameReport& report) {
  const auto part = report.parts.find<StageReport>();
  if (!part) throw std::runtime_error("no stages at frame " + std::to_string(report.frame));
  return *part;
}

StageReport::Number number(const FrameReport& report, FrameStage stage, std::string_view label,
                           std::string_view symbol) {
  for (const StageReport::Number& one : stages_of(report).numbers) {
    const StageQuantity& quantity = *one.quantity;
    if (quantity.stage == stage && quantity.label == label && quantity.symbol == symbol) return one;
  }
  throw std::runtime_error("no number " + std::string(label));
}

StageReport::Number number(const FrameReport& report, const StageQuantity& quantity) {
  return number(report, quantity.stage, quantity.label, quantity.symbol);
}

double value(const FrameReport& report, const StageQuantity& quantity) {
  return number(report, quantity).value;
}

double position_sigma(const FrameReport& report) {
  return std::sqrt(report.pose->covariance->bottomRightCorner<3, 3>().trace());
}

double distance(const Se3& a, const Se3& b) { return (a.translation - b.translation).norm(); }

std::string equations_of(const FrameReport& report, FrameStage stage) {
  const StageReport::Step& step = stages_of(report).step(stage);
  return std::string(step.method->equations).append(step.more[0]).append(step.more[1]);
}

/// After the start, and in motion.
std::span<const FrameReport> last_second(const Flown& flown) {
  return std::span(flown.reports).last(15);
}

void expect_counts_add_up(const FrameReport& report) {
  const auto count = [&](const auto& holds) {
    return static_cast<double>(std::ranges::count_if(report.features, holds));
  };
  const double matched = value(report, stage::kMatched);
  EXPECT_EQ(matched, count([](const FeatureReport& f) { return f.predicted && f.measured; }));
  EXPECT_EQ(matched, value(report, stage::kAccepted) + value(report, stage::kRefused));
  if (!stages_of(report).gates_innovations) return;
  EXPECT_EQ(value(report, stage::kExpected), matched + value(report, stage::kNotFound));
  EXPECT_EQ(value(report, stage::kExpected),
            count([](const FeatureReport& f) { return f.predicted.has_value(); }));
}

/// The stages lead from one report's pose to the next one's.
void expect_joined(const FrameReport& last, const FrameReport& report) {
  const Se3& predicted = stages_of(report).predicted_pose;
  EXPECT_NEAR(value(report, stage::kInterval), to_seconds(report.time - last.time), 1e-6);
  EXPECT_NEAR(value(report, stage::kShifted), distance(predicted, report.pose->world_from_body),
              1e-5);
  const StageReport::Number before = number(report, stage::kPredictedPositionSigma);
  EXPECT_NEAR(before.before / position_sigma(last), 1, 1e-5);
  EXPECT_NEAR(value(report, stage::kCorrectedPositionSigma) / position_sigma(report), 1, 1e-5);
  if (!stages_of(report).step(FrameStage::predict).note.empty()) return;
  EXPECT_NEAR(value(report, stage::kMoved), distance(last.pose->world_from_body, predicted), 1e-5);
  EXPECT_EQ(number(report, stage::kCorrectedPositionSigma).before, before.value);
}

TEST(Stages, AgreeWithEachFiltersReports) {
  struct Case {
    const char* estimator;
    Scenario scenario;
    ParameterValues settings;
  };
  const Scenario outliers = built_in("outliers", 6);
  const Scenario above = built_in("two-loops-features", 5);
  for (const auto& [estimator, scenario, settings] :
       std::vector<Case>{{"ekf", outliers},
                         {"ekf", outliers, {{"imu.enabled", false}}},
                         {"svsf", outliers},
                         {"asvsf", outliers},
                         {"stereo-ekf", built_in("street-features", 3)},
                         {"hybrid", above, {{"mapping.enabled", false}}},
                         {"particle", above}}) {
    SCOPED_TRACE(estimator);
    const Flown flown = fly(estimator, simulate(scenario), settings);
    for (const FrameReport& report : last_second(flown)) {
      expect_joined(flown.reports[report.frame - 1], report);
      expect_counts_add_up(report);
      EXPECT_GT(value(report, stage::kAccepted), 5);
      EXPECT_LT(stages_of(report).bytes(), 1500);
      if (!report.innovation) continue;
      EXPECT_EQ(2 * value(report, stage::kAccepted), report.innovation->degrees_of_freedom);
      EXPECT_FLOAT_EQ(value(report, stage::kNis), report.innovation->nis);
    }
  }
}

TEST(Stages, PredictionWidensWhatCorrectionNarrows) {
  const Dataset dataset = simulate(short_flight(5));
  const Flown flown = fly("ekf", dataset);
  const double rate = static_cast<double>(dataset.recording->imu().size()) / 5;
  for (const FrameReport& report : last_second(flown)) {
    const StageReport::Number predicted = number(report, stage::kPredictedVelocitySigma);
    const StageReport::Number corrected = number(report, stage::kCorrectedVelocitySigma);
    const StageReport::Number error = number(report, stage::kError);
    EXPECT_GT(predicted.value, predicted.before);
    EXPECT_LT(corrected.value, corrected.before);
    EXPECT_LT(error.value, error.before);
    EXPECT_NEAR(value(report, stage::kImuSamples), rate * value(report, stage::kInterval), 1);
  }
}

TEST(Stages, AFeatureThatIsRemovedKeepsTheGatesVerdict) {
  const Flown flown = fly("ekf", simulate(built_in("outliers", 6)), {{"gate.sigma", 1.5}});
  int refused_and_removed = 0;
  for (const FrameReport& report : flown.reports) {
    for (const FeatureReport& feature : report.features) {
      if (feature.verdict != Verdict::removed || !feature.measured) continue;
      const Vec2f e = *feature.measured - *feature.predicted;
      const bool outside = e.dot(feature.innovation_covariance.inverse() * e) > 1.5 * 1.5;
      EXPECT_EQ(stages_of(report).at_gate(feature)->verdict,
                outside ? Verdict::gated_out : Verdict::accepted);
      refused_and_removed += outside ? 1 : 0;
    }
  }
  EXPECT_GT(refused_and_removed, 0);
}

TEST(Stages, EquationsFollowTheParameters) {
  const Dataset dataset = simulate(short_flight(3));
  const auto last = [&](const char* estimator, const ParameterValues& settings) {
    return fly(estimator, dataset, settings).reports.back();
  };
  const FrameReport open = last("ekf", {{"gate.enabled", false}});
  EXPECT_EQ(stages_of(open).step(FrameStage::gate).method->title, "No gate");
  EXPECT_EQ(stages_of(open).find(stage::kGateRadius), nullptr);
  EXPECT_THAT(equations_of(open, FrameStage::correct), HasSubstr("K = "));

  const FrameReport switched =
      last("svsf", {{"svsf.psi", 7.0}, {"svsf.gamma", 0.25}, {"svsf.switching", "tanh"}});
  EXPECT_THAT(equations_of(switched, FrameStage::correct), HasSubstr("tanh"));
  EXPECT_EQ(number(switched, FrameStage::correct, "Layer", "ψ").value, 7);
  EXPECT_EQ(value(switched, stage::kGamma), 0.25);
  EXPECT_GT(value(switched, stage::kMeanGain), 0);
}

TEST(Stages, DeadReckoningOnlyPredicts) {
  const Flown flown = fly("imu", simulate(short_flight(3)));
  const FrameReport& report = flown.reports.back();
  EXPECT_NEAR(value(report, stage::kPredictedPositionSigma) / position_sigma(report), 1, 1e-5);
  EXPECT_EQ(stages_of(report).step(FrameStage::correct).method, nullptr);
  EXPECT_THAT(stages_of(report).step(FrameStage::correct).note, HasSubstr("only predicts"));
}

TEST(Stages, ParticlesAreWeighed) {
  const Flown flown = fly("particle", simulate(built_in("two-loops-features", 4)));
  const FrameReport& report = flown.reports.back();
  EXPECT_FLOAT_EQ(number(report, FrameStage::correct, "Effective", R"(N_\text{eff})").value,
                  report.parts.find<ParticleReport>()->effective_count);
}

TEST(Stages, MappingRunsHaveThemInTheMapsWorld) {
  const Dataset dataset = simulate(built_in("two-loops-features", 9));
  for (const auto& [estimator, settings] : std::vector<std::pair<const char*, ParameterValues>>{
           {"hybrid", {}}, {"hybrid", {{"hybrid.local", "ekf"}}}, {"keyframe-ba", {}}}) {
    SCOPED_TRACE(estimator);
    const Flown flown = fly(estimator, dataset, settings);
    for (const FrameReport& report : last_second(flown)) {
      expect_counts_add_up(report);
      double corrections = 1e-5;
      for (const StageReport::Number& one : stages_of(report).numbers) {
        const std::string_view label = one.quantity->label;
        if (one.quantity == &stage::kShifted || label == "Then by map points")
          corrections += one.value;
      }
      EXPECT_LE(distance(stages_of(report).predicted_pose, report.pose->world_from_body),
                corrections);
    }
  }
}

TEST(Stages, FusionGatesAWholePose) {
  const Dataset dataset = simulate(short_flight(9));
  const std::vector<Nanoseconds>& times = dataset.recording->frame_times();
  const std::size_t leap = times.size() - 20;
  Trajectory poses;
  for (std::size_t i = 0; i + 1 < times.size(); ++i) {
    Se3 camera = *pose_at(dataset.truth.trajectory, times[i]) *
                 dataset.recording->rig().cameras.front().body_from_camera;
    if (i == leap) camera.translation.x() += 1;
    poses.push_back({times[i], camera});
  }
  const ScratchFolder scratch;
  write_trajectory(scratch.path() / "poses.tum", poses);
  const Flown flown = fly("fusion", with_camera_poses(dataset, scratch.path() / "poses.tum"),
                          {{"fusion.source", "poses"}});

  const FrameReport& usual = flown.reports[leap - 1];
  expect_joined(flown.reports[leap - 2], usual);
  EXPECT_FLOAT_EQ(value(usual, stage::kNis), usual.innovation->nis);
  const FrameReport& refused = flown.reports[leap];
  EXPECT_EQ(value(refused, stage::kRefused), 1);
  EXPECT_NEAR(number(refused, FrameStage::associate, "Position", "|e|").value, 1, 0.1);
  EXPECT_GT(number(refused, FrameStage::gate, "Position", "d").value,
            value(refused, stage::kGateRadius));
  EXPECT_EQ(stages_of(refused).step(FrameStage::correct).method, nullptr);
  EXPECT_THAT(stages_of(flown.reports.back()).step(FrameStage::associate).note,
              HasSubstr("no pose"));
}

}  // namespace
}  // namespace slamscope
