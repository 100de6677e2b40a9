

#include "tests/core/estimators/flights.h"

namespace slamscope {
namespace {

double mean_chattering(const Flown& flown) {
  double sum = 0;
  for (const FrameReport& report : flown.reports)
    sum += report.switching ? report.switching->chattering : 0;
  return sum / static_cast<double>(flown.reports.size());
}

TEST(Svsf, TracksWithEverySwitchingFunctionAndTheSignChattersMost) {
  const Dataset dataset = simulate(short_flight());
  std::map<std::string, double> chattering;
  for (const std::string function : {"saturation", "tanh", "sign"}) {
    const Flown flown = fly("svsf", dataset, {{"svsf.switching", function}, {"svsf.psi", 4.0}});
    EXPECT_LT(flown.ate(), 0.04) << function;
    chattering[function] = mean_chattering(flown);
  }
  EXPECT_GT(chattering["sign"], 1.5 * chattering["saturation"]);
  EXPECT_GT(chattering["sign"], 1.5 * chattering["tanh"]);
}

TEST(Svsf, ReportsTheGainThatItsErrorsCallFor) {
  const Flown flown =
      fly("svsf", simulate(short_flight(4)), {{"svsf.psi", 1.5}, {"svsf.gamma", 0.3}});
  const FrameReport& now = flown.reports.back();
  const std::vector<FeatureReport>& before = flown.reports[flown.reports.size() - 2].features;
  int checked = 0;
  for (const FeatureReport& feature : now.features) {
    const auto last = std::ranges::find(before, feature.id, &FeatureReport::id);
    if (feature.verdict != Verdict::accepted || last == before.end() ||
        last->verdict != Verdict::accepted)
      continue;
    const double e = std::abs((*feature.measured - *feature.predicted).x());
    EXPECT_NEAR(feature.switching_gain->x(),
                (e + 0.3 * std::abs(last->posterior_error->x())) / std::max(e, 1.5), 1e-3);
    ++checked;
  }
  EXPECT_GT(checked, 30);
  EXPECT_NEAR(now.switching->outside_share, 0.15, 0.12);
}

TEST(Svsf, AsPrintedItNeverCorrectsTheVelocityAndDriftsAway) {
  const Flown flown = fly("svsf", simulate(short_flight(20)),
                          {{"svsf.inverse", "moore-penrose"}, {"init.restart", false}});
  EXPECT_GT(flown.ate(), 0.5);
}

TEST(Svsf, ThePartialUpdateKeepsTheStateSmallAndFindsLandmarksAgain) {
  const Flown flown = fly("svsf", simulate(short_flight(30)));
  EXPECT_LE(flown.last("landmarks"), 50);
  EXPECT_GT(flown.last("dormant_landmarks"), 100);
  int woken = 0;
  for (const FrameReport& report : flown.reports) {
    woken += std::ranges::count_if(report.features, [](const FeatureReport& f) {
      return f.verdict == Verdict::added && f.times_measured > 0;
    });
  }
  EXPECT_GT(woken, 30);
  EXPECT_LT(flown.ate(), 0.03);
  EXPECT_LT(*flown.evaluation.position_nees, 8);
}

TEST(Asvsf, WithoutLimitAndPartialUpdateItIsTheEkf) {
  const Dataset dataset = simulate(short_flight());
  const Flown ekf = fly("ekf", dataset);
  const Flown asvsf =
      fly("asvsf", dataset,
          {{"svsf.limit_layer", false}, {"map.partial_update", false}, {"svsf.psi", 1.0}});
  for (std::size_t i = 0; i < ekf.reports.size(); ++i) {
    ASSERT_EQ(ekf.reports[i].pose.has_value(), asvsf.reports[i].pose.has_value());
    if (!ekf.reports[i].pose) continue;
    ASSERT_EQ(ekf.reports[i].pose->world_from_body.translation,
              asvsf.reports[i].pose->world_from_body.translation);
  }
  EXPECT_EQ(ekf.last_state.covariance, asvsf.last_state.covariance);
}

TEST(Asvsf, RidesOutABiasJumpThatThrowsTheEkf) {
  const Tamper jump = [](Frame& frame, Features&) {
    for (ImuSample& sample : frame.imu) {
      if (sample.time < kSimulationStart + 8 * kSecond) continue;
      sample.accel += Vec3(0.3, -0.3, 0.3);
      sample.gyro += Vec3(0.01, 0.01, -0.01);
    }
  };
  const Dataset dataset = simulate(short_flight(16));
  const Flown asvsf = fly("asvsf", dataset, {}, jump);
  EXPECT_GE(asvsf.events("Prediction distrusted"), 1);
  EXPECT_LT(asvsf.ate(), fly("ekf", dataset, {}, jump).ate() / 2);
  EXPECT_LT(asvsf.ate(), fly("ekf", dataset, {{"gate.enabled", false}}, jump).ate() / 2);
  EXPECT_LT(fly("ekf", dataset, {{"recovery.enabled", true}}, jump).ate(), 2 * asvsf.ate());
}

TEST(Asvsf, RaisesNoAlarmUnderItsOwnModelInMotionOrAtRest) {
  Scenario scenario = short_flight(25);
  scenario.flight.rests.push_back({10, 20});
  EXPECT_EQ(fly("asvsf", simulate(scenario)).events("Prediction distrusted"), 0);
}

TEST(PaperPreset, SetsOnlyValidValues) {
  for (const EstimatorInfo& info : all_estimators()) {
    for (const Preset& preset : info.presets) {
      for (const auto& [key, value] : preset.values) {
        EXPECT_EQ(parse_value(find_parameter(info.parameters, key), format_value(value)), value)
            << key;
      }
    }
  }
}

}  // namespace
}  // namespace slamscope
