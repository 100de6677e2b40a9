#include <QFileDialog>
#include <QLabel>
#include <QMenuBar>
#include <QMessageBox>
#include <QScrollArea>
#include <QScrollBar>
#include <QTabBar>

#include "core/playback/lessons/lesson_catalogue.h"
#include "tests/support/refusal.h"
#include "tests/widgets/window_fixture.h"
#include "widgets/inspector/inspector_panel.h"
#include "widgets/lessons/learn_menu.h"
#include "widgets/lessons/lesson_panel.h"
#include "widgets/lessons/lesson_player.h"
#include "widgets/lessons/spotlight.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

constexpr const char* kSteps = R"(
runs:
  - {name: a, estimator: ekf}
  - {name: b, estimator: svsf}
lesson:
  title: "Q&A <b>now</b>"
  steps:
    - text: <a href="file:///">one</a>
      show: [a]
      frame: 30
      point_at: map
      try: {text: do, answer: done, set: {a: {map.drift: 2}}}
    - text: two
      show: [a, b]
      current: b
      frame: 50
      feature: 5
      view: {loop: 40 60, speed: 2, camera.magnify: 10, map.show.Grid: false, bottom.sizes: 1 0}
      point_at: {plots: Runs}
    - {text: three, point_at: {inspector: Nonsense}}
)";

class Lessons : public Window {
 protected:
  std::string own_lesson(const std::string& name = "own.yaml") const {
    return scratch.write(
        name, "version: 1\ninput: {source: '" + flight("measurements", 4) + "'}" + kSteps);
  }
  QString text(const char* label) { return find<QLabel>(label, &panel).text(); }

  /// Without where the fitted map's camera happens to stand.
  Session state() {
    finish();
    Session session = workspace.session();
    session.view.erase("map.camera");
    return session;
  }

  void expect_scene_on_show() {
    const LessonScene& scene = lessons.scene();
    EXPECT_EQ(workspace.session().runs, scene.session.runs);
    EXPECT_EQ(workspace.selection().feature(), scene.feature);
    EXPECT_EQ(text("problem"), "");
    const ViewSettings taken = workspace.session().view;
    for (const auto& [key, value] : scene.session.view) {
      const bool only_roughly = key == "map.camera" || key.ends_with(".sizes") || value == "off";
      EXPECT_TRUE(only_roughly || text_of(taken, key) == value) << key;
    }
    QApplication::processEvents();
    QApplication::processEvents();
    EXPECT_EQ(window.size(), QSize(1366, 768));
  }

  LessonPlayer& lessons = window.lessons();
  LessonPanel& panel = find<LessonPanel>();
  Spotlight& spotlight = find<Spotlight>();
};

TEST_F(Lessons, GoingBackGivesTheStepAgain) {
  EXPECT_FALSE(panel.isVisible());
  open({.input = own_lesson()}, 30);
  const Session first = state();
  EXPECT_EQ(first.runs.size(), 1);
  EXPECT_EQ(spotlight.target()->accessibleName(), "Map");
  EXPECT_GT(count_pixels(picture_of(window), theme().highlight), 2000);

  press(Qt::Key_PageDown);
  EXPECT_EQ(frame(), 50);
  EXPECT_EQ(run().spec->name, "b");
  EXPECT_EQ(workspace.selection().feature(), 5);
  EXPECT_TRUE(window.player().state().loop());
  const auto& tabs = find<QTabBar>({}, spotlight.target());
  EXPECT_EQ(tabs.tabText(tabs.currentIndex()), "Runs");
  workspace.tune({{"svsf.psi", 7.0}});
  const RunStates students = workspace.states();

  click("back", &panel);
  EXPECT_EQ(state(), first);
  EXPECT_EQ(workspace.runs().size(), 1);
  EXPECT_FALSE(workspace.selection().feature());
  EXPECT_FALSE(window.document().modified());
  EXPECT_TRUE(window.document().file().empty());
  window.history().undo();
  EXPECT_EQ(workspace.states(), students);
}

TEST_F(Lessons, ShowMeDoesTheExerciseAndClosingKeepsTheRuns) {
  open({.input = own_lesson()});
  EXPECT_TRUE(eventually([&] { return !find<QWidget>("map.drift").visibleRegion().isEmpty(); }));
  EXPECT_EQ(text("answer"), "");
  click("show me", &panel);
  EXPECT_EQ(run().spec->values.at("map.drift"), ParameterValue(2.0));
  EXPECT_TRUE(run().ghost);
  EXPECT_TRUE(text("answer").endsWith("done"));

  lessons.go_to(1);
  const auto& inspector = find<InspectorPanel>();
  EXPECT_TRUE(inspector.visibleRegion().isEmpty());
  lessons.close();
  EXPECT_FALSE(inspector.visibleRegion().isEmpty());

  window.show_opened(prepare({.runs = {.input = own_lesson()}, .step = 3}));
  EXPECT_FALSE(inspector.visibleRegion().isEmpty());
  EXPECT_TRUE(text("problem").contains("Nonsense"));
  click("next", &panel);
  EXPECT_FALSE(panel.isVisible() || spotlight.isVisible());
  EXPECT_EQ(workspace.runs().size(), 2);
}

TEST_F(Lessons, TheMenuListsATeachersFilesAsText) {
  const QByteArray data_home = qgetenv("XDG_DATA_HOME");
  qputenv("XDG_DATA_HOME", scratch.path().c_str());
  own_lesson("slamscope/lessons/own.yaml");
  auto& menu = find<LearnMenu>();
  emit menu.aboutToShow();
  qputenv("XDG_DATA_HOME", data_home);
  const QList<QAction*> menus = find<QMenuBar>().actions();
  EXPECT_EQ(menus.at(menus.size() - 2), menu.menuAction());

  QAction* own = menu.actions().at(std::ssize(built_in_lessons()) + 1);
  EXPECT_EQ(own->text(), "Q&&A <b>now</b>");
  own->trigger();
  ASSERT_TRUE(eventually([&] { return panel.isVisible(); }));
  EXPECT_EQ(text("step text"), "<a href=\"file:///\">one</a>");
  for (const QLabel* label : panel.findChildren<QLabel*>()) {
    EXPECT_EQ(label->textFormat(), Qt::PlainText);
  }

  open({.input = flight()});
  EXPECT_FALSE(panel.isVisible());
}

TEST_F(Lessons, ThePanelGrowsWithThePresentationsType) {
  open({.input = own_lesson()});
  const auto type_size = [this] { return find<QLabel>("step text").font().pixelSize(); };
  const int usual = type_size();
  const int width = panel.width();
  press(Qt::Key_F5);
  EXPECT_TRUE(eventually([&] { return type_size() > usual && panel.width() > width; }));
  expect_scene_on_show();
  press(Qt::Key_F5);
  EXPECT_TRUE(eventually([&] { return type_size() == usual && panel.width() == width; }));
}

TEST_F(Lessons, AsksWhereItsInputHasMoved) {
  const std::string file = own_lesson();
  const std::filesystem::path moved = scratch.path() / "moved.yaml";
  std::filesystem::rename(scratch.path() / "measurements.yaml", moved);
  window.open({.runs = {.input = file}});
  ASSERT_TRUE(eventually([&] { return window.findChild<QMessageBox*>() != nullptr; }));
  click("Find the file…");
  ASSERT_TRUE(eventually([&] { return window.findChild<QFileDialog*>() != nullptr; }));
  emit find<QFileDialog>().fileSelected(to_qt(moved.string()));
  ASSERT_TRUE(eventually([&] { return lessons.lesson() != nullptr; }));
  lessons.solve();
  EXPECT_EQ(lessons.scene().session.input.source, "sim:" + moved.string());
  EXPECT_EQ(workspace.session().input.source, "sim:" + moved.string());
  EXPECT_FALSE(window.document().modified());
}

TEST_F(Lessons, OptionsThatDoNotFitAreRefused) {
  const std::string file = own_lesson();
  EXPECT_EQ(prepare({.runs = {.input = file}, .step = 2}).session.frame, 50);
  for (const OpenRequest& request : {OpenRequest{.runs = {.input = file}, .step = 4},
                                     {.runs = {.input = file, .estimators = {"imu"}}},
                                     {.runs = {.input = flight()}, .step = 1}}) {
    EXPECT_NE(refusal_of([&] { prepare(request); }), "accepted");
  }
}

// The runs are not waited for: their effects are asserted without a window.
TEST_F(Lessons, TheCourseIsWalkedWithTheKeysAndFitsTheWindow) {
  window.open({.runs = {.input = built_in_lessons().front().input}});
  const QScrollBar& scroll = *find<QScrollArea>({}, &panel).verticalScrollBar();
  for (const LessonEntry& entry : built_in_lessons()) {
    ASSERT_TRUE(eventually([&] { return text("lesson title") == to_qt(entry.title); }));
    for (int step = 0, count = lessons.step_count(); step < count; ++step) {
      SCOPED_TRACE(entry.input + ", step " + std::to_string(step + 1));
      ASSERT_EQ(lessons.step_index(), step);
      expect_scene_on_show();
      EXPECT_TRUE(spotlight.isVisible());
      EXPECT_EQ(scroll.maximum(), 0);
      press(Qt::Key_Return, Qt::ControlModifier);
      EXPECT_TRUE(lessons.solved());
      expect_scene_on_show();
      press(Qt::Key_PageDown);
    }
  }
  EXPECT_FALSE(panel.isVisible());
}

}  // namespace
}  // namespace slamscope
