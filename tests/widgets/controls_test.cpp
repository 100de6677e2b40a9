#include <QDropEvent>
#include <QFileDialog>
#include <QLineEdit>
#include <QMenu>
#include <QMenuBar>
#include <QMessageBox>
#include <QMimeData>
#include <QProcess>
#include <QSlider>

#include "core/playback/timeline.h"
#include "tests/widgets/window_fixture.h"
#include "widgets/header/run_chip.h"
#include "widgets/header/warning_banner.h"
#include "widgets/parameters/slider_scale.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"
#include "widgets/timeline/timeline_view.h"

namespace slamscope {
namespace {

constexpr const char* kGate = "gate.sigma";

Vec3 position_at(const RunSnapshot& run, int frame) {
  return run.digest(frame)->pose->world_from_body.translation;
}

TEST_F(Window, KeysStepAndJumpWhereverTheFocusIs) {
  open({.input = flight()});
  find<QSlider>({}, &find<QWidget>(kGate)).setFocus();
  press(Qt::Key_Right);
  press(Qt::Key_Right, Qt::ShiftModifier);
  EXPECT_EQ(frame(), 11);
  press(Qt::Key_Left);
  EXPECT_EQ(frame(), 10);
  press(Qt::Key_End);
  EXPECT_EQ(frame(), run().last_frame);
  EXPECT_EQ(run().ghost, nullptr) << "the slider took a key";

  const auto events = timeline_events(workspace.dataset(), workspace.engine().runs());
  ASSERT_FALSE(events.empty());
  press(Qt::Key_BracketLeft);
  EXPECT_EQ(frame(), events.back().frame);
  const auto& timeline = find<TimelineView>();
  EXPECT_TRUE(
      timeline.tooltip_at({timeline.x_of(frame()), 8}).contains(to_qt(events.back().event.title)));
  press(Qt::Key_Home);
  EXPECT_EQ(frame(), 0);

  find<QLineEdit>({}, &find<QWidget>(kGate)).setFocus();
  press(Qt::Key_End);
  press(Qt::Key_Space);
  EXPECT_EQ(frame(), 0);
  EXPECT_FALSE(window.player().state().playing());
}

TEST_F(Window, PlaysPausesScrubsAndLoops) {
  open({.input = flight()});
  const PlaybackController& playback = window.player().state();
  press(Qt::Key_Space);
  EXPECT_TRUE(eventually([&] { return frame() > 2; }));
  press(Qt::Key_Space);
  EXPECT_FALSE(playback.playing());

  auto& timeline = find<TimelineView>();
  const auto at = [&](int index) { return QPoint(qRound(timeline.x_of(index)), 21); };
  drag(timeline, at(20), at(120));
  EXPECT_EQ(frame(), 120);
  drag(timeline, at(70), at(40), Qt::RightButton);
  EXPECT_EQ(playback.loop(), (FrameRange{40, 70}));

  press(Qt::Key_Plus);
  EXPECT_EQ(playback.speed(), 2);
  press(Qt::Key_Space);
  int laps = 0;
  EXPECT_TRUE(eventually([&, previous = frame()]() mutable {
    EXPECT_TRUE(frame() >= 40 && frame() <= 70) << frame();
    if (frame() < std::exchange(previous, frame())) ++laps;
    return laps >= 2;
  }));
  press(Qt::Key_L);
  EXPECT_TRUE(eventually([&] { return !playback.playing(); }));
  EXPECT_EQ(frame(), run().last_frame);
}

TEST_F(Window, ADragOfASliderRunsAgainLeavesOneGhostAndIsOneUndo) {
  open({.input = flight()}, 100);
  const RunSpec original = *run().spec;
  const Vec3 before = position_at(run(), 150);
  auto& slider = find<QSlider>({}, &find<QWidget>(kGate));
  drag(slider, {slider.width() - 20, 7}, {25, 7});
  finish();
  EXPECT_LT(run().spec->values.at(kGate), original.values.at(kGate));
  EXPECT_NE(position_at(run(), 150), before);
  ASSERT_EQ(workspace.runs().size(), 2);
  EXPECT_EQ(*run().ghost->spec, original);

  press(Qt::Key_Z, Qt::ControlModifier);
  finish();
  EXPECT_EQ(*run().spec, original);
  EXPECT_EQ(position_at(run(), 150), before);
  press(Qt::Key_Z, Qt::ControlModifier | Qt::ShiftModifier);
  EXPECT_NE(*run().spec, original);
  click("reset", &find<QWidget>(kGate));
  EXPECT_EQ(*run().spec, original);
}

TEST_F(Window, ATypedValueAppliesFromHereAndABadOneIsRefused) {
  open({.input = flight()}, 100);
  const Vec3 earlier = position_at(run(), 99);
  const Vec3 later = position_at(run(), 150);
  click("from here");
  auto& entry = find<QLineEdit>({}, &find<QWidget>(kGate));
  const auto type = [&](const char* text) {
    entry.setFocus();
    entry.selectAll();
    QTest::keyClicks(&entry, text);
    press(Qt::Key_Return);
  };
  type("-7");
  EXPECT_TRUE(entry.property("invalid").toBool());
  EXPECT_EQ(run().ghost, nullptr);
  type("1.25");
  finish();
  EXPECT_EQ(run().spec->changes, (std::vector<ParameterChange>{{100, kGate, 1.25}}));
  EXPECT_EQ(position_at(run(), 99), earlier);
  EXPECT_NE(position_at(run(), 150), later);
  press(Qt::Key_Left);
  EXPECT_EQ(entry.text().toStdString(), format_value(run().spec->values.at(kGate)));
}

TEST_F(Window, RunsAreAddedPickedAndFlagged) {
  open({.input = flight(), .estimators = {"imu"}, .settings = {"init.from_truth=true"}});
  auto& chip = find<RunChip>();
  EXPECT_EQ(chip.flags(), QStringList{"from truth"});
  find<QMenu>("estimators").actions().front()->trigger();
  EXPECT_EQ(run().spec->estimator->name, "ekf");
  EXPECT_NO_THROW(find<QWidget>(kGate));
  QTest::mouseClick(&chip, Qt::LeftButton);
  EXPECT_EQ(run().spec->estimator->name, "imu");
  QTest::mouseClick(&chip, Qt::LeftButton, {}, {12, 12});
  EXPECT_FALSE(workspace.current_run()->visible);
}

TEST_F(Window, ManyRunsKeepTheirNamesAndEveryMenuFitsTheWindow) {
  open({.input = flight("measurements", 2),
        .estimators = {"imu"},
        .settings = {"init.from_truth=true"}});
  const int roomy = find<RunChip>().sizeHint().width();
  for (int copy = 0; copy < 5; ++copy) command("Duplicate");
  finished_picture(window);
  for (const QWidget* child : window.findChildren<QWidget*>()) {
    if (dynamic_cast<const RunChip*>(child) == nullptr) continue;
    EXPECT_LT(child->width(), roomy);
    EXPECT_EQ(child->width(), child->sizeHint().width()) << "nothing is cut off";
  }
  for (const QMenu* menu : window.findChildren<QMenu*>())
    EXPECT_LT(menu->sizeHint().height(), 600) << menu->title().toStdString();
}

TEST_F(Window, ASavedSessionOpensByDropAndABadDropLeavesTheWorkAlone) {
  open({.input = flight(), .settings = {"gate.sigma=2.5"}}, 42);
  const QString file = to_qt((scratch.path() / "saved.yaml").string());
  press(Qt::Key_S, Qt::ControlModifier);
  auto& dialog = find<QFileDialog>();
  ASSERT_TRUE(eventually([&] { return dialog.isVisible(); }));
  find<QLineEdit>("fileNameEdit", &dialog).setText(file);
  static_cast<QDialog&>(dialog).accept();

  const auto drop = [&](const QString& path) {
    QMimeData data;
    data.setUrls({QUrl::fromLocalFile(path)});
    QDragEnterEvent enter({50, 50}, Qt::CopyAction, &data, Qt::LeftButton, {});
    QApplication::sendEvent(&window, &enter);
    QDropEvent event({50, 50}, Qt::CopyAction, &data, Qt::LeftButton, {});
    QApplication::sendEvent(&window, &event);
  };
  open({.input = flight(), .estimators = {"imu"}}, 7);
  const Session working = workspace.session();
  drop(file + ".missing");
  ASSERT_TRUE(eventually([&] { return window.findChild<QMessageBox*>() != nullptr; }));
  EXPECT_TRUE(find<QMessageBox>().text().contains("saved.yaml.missing"));
  EXPECT_EQ(workspace.session(), working);
  find<QMessageBox>().accept();

  drop(file);
  ASSERT_TRUE(eventually([&] { return frame() == 42; }));
  EXPECT_EQ(run().spec->values.at(kGate), ParameterValue(2.5));
}

TEST_F(Window, WarningsAreShownOnceForEachOpening) {
  const Opened opened = prepare({.runs = {.input = flight()}});
  auto flawed = std::make_shared<Dataset>(*opened.dataset);
  flawed->warnings.push_back({"3 images are absent"});
  workspace.open(opened.session, flawed);
  auto& banner = find<WarningBanner>();
  EXPECT_TRUE(banner.isVisible());
  click({}, &banner);
  finish();
  EXPECT_FALSE(banner.isVisible());
}

TEST(SliderScale, CoversTheRangeAsDeclared) {
  const Parameter noise{.min = 0.001, .max = 10, .logarithmic = true, .default_value = 1.0};
  EXPECT_EQ(slider_value(noise, kSliderSteps / 2), ParameterValue(0.1));
  EXPECT_EQ(slider_position(noise, 1.0), 3 * kSliderSteps / 4);
  const Parameter from_zero{.min = 0, .max = 1, .logarithmic = true, .default_value = 1.0};
  EXPECT_EQ(slider_value(from_zero, 0), ParameterValue(0.0));
  EXPECT_EQ(slider_position(from_zero, 0.0), 0);
  const Parameter count{.min = 10, .max = 2049, .default_value = 10};
  EXPECT_EQ(slider_value(count, kSliderSteps), ParameterValue(2049));
}

struct Outcome {
  int status;
  std::string errors;
};

/// `environment` holds changes to it, as `env` takes them.
Outcome run_program(QStringList environment, const QStringList& arguments) {
  QProcess process;
  process.start("env", environment << QApplication::applicationDirPath() + "/" SLAMSCOPE_PROGRAM
                                   << arguments);
  process.waitForFinished(300'000);
  return {process.exitStatus() == QProcess::NormalExit ? process.exitCode() : -1,
          process.readAllStandardError().toStdString()};
}

TEST(Program, SavesAScreenshotWithTheMapInIt) {
  const ScratchFolder scratch;
  const QString file = to_qt((scratch.path() / "shot.png").string());
  const Outcome outcome = run_program({}, {"sim:features", "--frame", "150", "--theme", "light",
                                           "--size", "1400x800", "--screenshot", file});
  ASSERT_EQ(outcome.status, 0) << outcome.errors;
  const QImage picture(file);
  EXPECT_EQ(picture.size(), QSize(1400, 800));
  EXPECT_GT(count_pixels(picture.copy(600, 80, 480, 330), theme(ThemeMode::light).run(0)), 100);
}

TEST(Program, ExplainsBadInputAndAMissingDisplay) {
  const ScratchFolder scratch;
  const QStringList shot{"--screenshot", to_qt((scratch.path() / "shot.png").string())};
  for (const auto& [arguments, cause] : {std::pair{QStringList{"no-such-folder"}, "no-such-folder"},
                                         {{"sim:features", "--set", "gate.sigm=2"}, "gate.sigma"},
                                         {{"sim:features", "--frame", "99999"}, "no frame 99999"},
                                         {{"--size", "big"}, "WxH"}}) {
    const Outcome outcome = run_program({}, arguments + shot);
    EXPECT_EQ(outcome.status, 2) << cause;
    EXPECT_NE(outcome.errors.find(cause), std::string::npos) << outcome.errors;
  }
  const Outcome outcome = run_program({"-u", "DISPLAY", "-u", "WAYLAND_DISPLAY"}, {});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_NE(outcome.errors.find("no display"), std::string::npos) << outcome.errors;
}

}  // namespace
}  // namespace slamscope
