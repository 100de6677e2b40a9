#include <QLabel>
#include <QTabBar>

#include <gmock/gmock.h>

#include "core/filtering/reports/stage_quantities.h"
#include "tests/widgets/window_fixture.h"
#include "widgets/camera/camera_view.h"
#include "widgets/inspector/feature_view.h"
#include "widgets/inspector/stage_sheet.h"
#include "widgets/inspector/stage_view.h"
#include "widgets/map/map_view.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

using testing::EndsWith;
using testing::HasSubstr;

constexpr int kStagedFrame = 70;

class Stages : public Window {
 protected:
  void open_run(const std::string& estimator) {
    open({.input = flight("measurements", 4),
          .estimators = {estimator},
          .faults = {"false-matches@3:4,share=0.2"}},
         kStagedFrame);
  }

  std::optional<FrameStage> stage() const { return workspace.selection().stage(); }
  const StagePage& page() { return find<StageSheet>().page(); }

  std::string shown(const QString& label) {
    for (const StageSection& section : page()) {
      const auto row = std::ranges::find(section.rows, label, &StageRow::label);
      if (row != section.rows.end()) return row->value.toStdString();
    }
    return "nothing";
  }

  template <typename View>
  std::string message() {
    return find<QLabel>({}, &find<View>()).text().toStdString();
  }
};

TEST_F(Stages, KeysStepThroughTheStagesAndOnIntoOtherFrames) {
  open_run("ekf");
  window.player().control(&PlaybackController::play);
  press(Qt::Key_Period);
  EXPECT_FALSE(window.player().state().playing());
  workspace.selection().set_frame(kStagedFrame);
  EXPECT_EQ(stage(), FrameStage::predict);
  ASSERT_TRUE(find<StageSheet>().isVisible());
  EXPECT_EQ(page().front().aside, "IMU propagation");
  EXPECT_EQ(shown("Interval"), "50 ms");

  press(Qt::Key_Comma);
  EXPECT_EQ(std::pair(frame(), *stage()), std::pair(kStagedFrame - 1, FrameStage::correct));
  EXPECT_EQ(page().front().aside, "Kalman gain");
  for (int i = 0; i < 3; ++i) press(Qt::Key_Period);
  EXPECT_EQ(std::pair(frame(), *stage()), std::pair(kStagedFrame, FrameStage::gate));
  const auto stages = workspace.engine().report(run().id, kStagedFrame)->parts.find<StageReport>();
  EXPECT_EQ(std::stof(shown("Gated out")), stages->find(stage::kRefused)->value);

  press(Qt::Key_W);
  EXPECT_FALSE(stage());
  EXPECT_EQ(page().size(), 4);
  press(Qt::Key_Home);
  click("Predict");
  press(Qt::Key_Comma);
  EXPECT_EQ(std::pair(frame(), *stage()), std::pair(0, FrameStage::predict));
  EXPECT_THAT(message<StageView>(), HasSubstr("still starting"));
}

TEST_F(Stages, TheCameraAndTheMapShowNoMoreThanTheStageKnows) {
  open_run("ekf");
  auto& camera = find<CameraView>();
  const Theme& bright = theme(ThemeMode::dark);
  const auto pixels = [&](const QColor& color) { return count_pixels(picture_of(camera), color); };
  press(Qt::Key_Period);
  EXPECT_EQ(camera.scene().stage, FrameStage::predict);
  EXPECT_GT(pixels(bright.accent), 100);
  EXPECT_EQ(pixels(bright.good) + pixels(bright.failure), 0);
  EXPECT_EQ(find<MapView>().words().notice, "The predicted pose");
  const int white = pixels(bright.text);

  press(Qt::Key_Period);
  EXPECT_GT(pixels(bright.text), white + 100);
  EXPECT_EQ(pixels(bright.good) + pixels(bright.failure), 0);
  press(Qt::Key_Period);
  EXPECT_GT(pixels(bright.good), 100);
  EXPECT_GT(pixels(bright.failure), 0);
  EXPECT_EQ(pixels(bright.warning), 0);
  press(Qt::Key_Period);
  EXPECT_EQ(pixels(bright.failure), 0);
  EXPECT_GT(pixels(bright.warning), 50);
  EXPECT_TRUE(find<MapView>().words().notice.startsWith("The corrected pose"));
}

TEST_F(Stages, TheSelectedFeatureIsHeldAgainstTheGate) {
  open_run("svsf");
  const auto report = workspace.engine().report(run().id, kStagedFrame);
  workspace.selection().set_stage(FrameStage::gate);
  for (const auto& [verdict, test] :
       {std::pair(Verdict::gated_out, " > "), std::pair(Verdict::accepted, " ≤ ")}) {
    const auto feature = std::ranges::find(report->features, verdict, &FeatureReport::verdict);
    ASSERT_NE(feature, report->features.end());
    workspace.selection().set_feature(feature->id);
    EXPECT_EQ(page().at(1).aside.toStdString(), name_of(verdict));
    EXPECT_THAT(shown("Distance"),
                EndsWith(test + QString::number(report->gate_sigma).toStdString()));
  }
  press(Qt::Key_Period);
  EXPECT_EQ(page().front().aside, "SVSF gain");
  EXPECT_THAT(shown("Left over"), EndsWith(" px"));
}

TEST_F(Stages, TheStageIsKeptInTheSession) {
  open_run("ekf");
  EXPECT_FALSE(workspace.session().view.contains("stage"));
  workspace.selection().set_stage(FrameStage::associate);
  Session session = workspace.session();
  EXPECT_EQ(session.view.at("stage"), "associate");
  const auto dataset = std::make_shared<const Dataset>(workspace.dataset());
  for (const auto& [text, expected] :
       std::vector<std::pair<const char*, std::optional<FrameStage>>>{
           {"off", {}}, {"correct", FrameStage::correct}, {"nonsense", {}}}) {
    session.view["stage"] = text;
    workspace.open(session, dataset);
    EXPECT_EQ(stage(), expected) << text;
  }
}

TEST_F(Stages, ARunWithoutFeaturesSaysSoUnderItsOwnName) {
  open_run("imu");
  workspace.rename(run().id, "<b>%1</b>");
  EXPECT_EQ(message<FeatureView>(), "<b>%1</b> follows no features, so there is none to select.");
  EXPECT_EQ(find<QLabel>({}, &find<FeatureView>()).textFormat(), Qt::PlainText);
  workspace.selection().set_stage(FrameStage::correct);
  EXPECT_THAT(page().front().text.toStdString(), HasSubstr("only predicts"));
}

TEST(Formula, StacksScriptsAndFractionsAndSurvivesBadSource) {
  const auto ink = [](const char* source) { return typeset(source).outline.boundingRect(); };
  EXPECT_LT(typeset("x_k^2").width, typeset("{x_k}^2").width);
  EXPECT_GT(ink("x_k").bottom(), ink("x").bottom());
  EXPECT_LT(ink(R"(\hat{x})").top(), ink("x").top());
  EXPECT_GT(ink(R"(\frac{x}{x})").height(), 2 * ink("x").height());
  for (const char* broken : {"x^", "{{x", R"(\frac{x})", R"(\text{x)", "x}}"})
    EXPECT_FALSE(ink(broken).isEmpty()) << broken;
}

}  // namespace
}  // namespace slamscope
