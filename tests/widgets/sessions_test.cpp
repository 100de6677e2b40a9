#include <QMessageBox>
#include <QSplitter>
#include <QTabBar>

#include "tests/widgets/window_fixture.h"
#include "widgets/map/map_view.h"
#include "widgets/plots/plot_panel.h"
#include "widgets/style/text.h"

namespace slamscope {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> sessions_in(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code absent;
  for (const fs::path file : fs::directory_iterator(folder, absent)) {
    if (file.extension() == ".yaml") files.push_back(file);
  }
  return files;
}

void answer(const QWidget& window, const QString& label) {
  QAbstractButton* button = nullptr;
  ASSERT_TRUE(eventually([&] {
    button = window.findChild<QAbstractButton*>(label);
    return button != nullptr && button->isVisible();
  }));
  button->click();
  QApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
  QApplication::processEvents();
}

class Sessions : public Window {
 protected:
  /// A session file of two short runs, alone in its folder.
  fs::path saved_session() {
    fs::path file = scratch.path() / "work" / "saved.yaml";
    save_session(
        requested_session({.input = flight("measurements", 3), .estimators = {"ekf", "svsf"}}),
        file);
    return file;
  }

  const ParameterValues kTighter{{"gate.sigma", 2.0}};
};

TEST_F(Sessions, ComeBackInAnotherWindowAsTheyWereLeft) {
  const fs::path file = saved_session();
  open({.input = file}, 30);
  workspace.add_run(*run().spec);
  workspace.rename(run().id, "<b>ψ</b>: \"wide\"");
  workspace.set_tuning_from_here(true);
  workspace.tune(kTighter);
  workspace.change_runs([](RunId, RunSpec& spec) { spec.faults = {parse_fault("blackout@1:2")}; });
  workspace.remove_run(workspace.runs().front().id());
  workspace.set_visible(workspace.runs().front().id(), false);
  window.player().control([](auto& playback) { playback.set_loop(FrameRange{10, 40}); });
  drag(find<MapView>(), {100, 100}, {160, 130});
  click("Truth");
  command("Runs");
  find<QSplitter>().setSizes({700, 400});
  EXPECT_TRUE(window.isWindowModified());
  press(Qt::Key_S, Qt::ControlModifier);
  EXPECT_FALSE(window.isWindowModified());

  MainWindow other;
  other.resize(window.size());
  other.show();
  other.show_opened(prepare({.runs = {.input = file}}));
  QApplication::processEvents();
  EXPECT_EQ(other.workspace().states(), workspace.states());
  EXPECT_EQ(other.workspace().current_run()->name, workspace.current_run()->name);
  EXPECT_EQ(other.workspace().selection().frame(), 30);
  EXPECT_EQ(other.player().state().loop(), (FrameRange{10, 40}));
  EXPECT_EQ(find<MapView>({}, &other).camera().numbers(), find<MapView>().camera().numbers());
  EXPECT_FALSE(find<QAbstractButton>("Truth", &other).isChecked());
  EXPECT_EQ(find<QTabBar>({}, &find<PlotPanel>({}, &other)).currentIndex(),
            find<QTabBar>({}, &find<PlotPanel>()).currentIndex());
  EXPECT_NEAR(find<QSplitter>({}, &other).sizes()[0], find<QSplitter>().sizes()[0], 1);
  EXPECT_FALSE(other.isWindowModified());
}

TEST_F(Sessions, OpenWithoutWritingAndPassOverAViewThatMakesNoSense) {
  const fs::path file = saved_session();
  Session session = load_session(file);
  session.runs.back().name = "ekf";
  session.view = {{"colour.ekf", "-1"},    {"current", "absent"},  {"loop", "1e99 nan"},
                  {"map.camera", "1 2 3"}, {"top.sizes", "0 0"},   {"speed", "inf"},
                  {"rows.sizes", "1 2 3"}, {"plots.tab", "absent"}};
  save_session(session, file);
  const std::string bytes = read_bytes(file);
  window.start_autosave(scratch.path() / "unsaved");
  open({.input = file});
  EXPECT_EQ(workspace.runs().back().name, "ekf 2");
  EXPECT_EQ(window.player().state().loop(), std::nullopt);
  EXPECT_EQ(window.player().state().speed(), 1);
  EXPECT_GT(find<MapView>().width(), 300);
  EXPECT_TRUE(window.close());
  EXPECT_EQ(read_bytes(file), bytes);
  EXPECT_EQ(std::distance(fs::directory_iterator(file.parent_path()), {}), 1);
}

TEST_F(Sessions, AreNotOverwrittenWithWhatACommandLinePicked) {
  const fs::path file = saved_session();
  EXPECT_EQ(prepare({.runs = {.input = file}, .frame = 3}).file, file);
  EXPECT_EQ(prepare({.runs = {.input = file, .estimators = {"ekf"}}}).file, "");
  EXPECT_EQ(prepare({.runs = {.input = flight()}}).file, "");
}

TEST_F(Sessions, AskBeforeWorkIsLost) {
  const fs::path file = saved_session();
  open({.input = file});
  workspace.tune(kTighter);
  const RunStates tuned = workspace.states();
  window.open({.runs = {.input = file}});
  answer(window, "Cancel");
  EXPECT_EQ(workspace.states(), tuned);
  EXPECT_FALSE(window.close());
  answer(window, "Cancel");
  EXPECT_TRUE(window.isVisible());

  window.open({.runs = {.input = file}});
  answer(window, "Discard");
  EXPECT_NE(workspace.states(), tuned);

  workspace.tune(kTighter);
  fs::remove_all(file.parent_path());
  scratch.write("work", "a file where the folder was");
  window.close();
  answer(window, "Save");
  find<QMessageBox>().accept();
  EXPECT_TRUE(window.isVisible()) << "saving failed";
  fs::remove(file.parent_path());
  window.close();
  answer(window, "Save");
  EXPECT_TRUE(eventually([&] { return !window.isVisible(); }));
  EXPECT_EQ(states_of(load_session(file)), tuned);
}

TEST_F(Sessions, UnsavedWorkIsOfferedBackOnlyOnceItsWindowHasDied) {
  const fs::path file = saved_session();
  const fs::path folder = scratch.path() / "unsaved";
  auto dying = std::make_unique<MainWindow>();
  dying->start_autosave(folder);
  dying->show_opened(prepare({.runs = {.input = file}}));
  dying->workspace().tune(kTighter);
  const RunStates tuned = dying->workspace().states();
  ASSERT_TRUE(eventually([&] { return sessions_in(folder).size() == 1; }));
  window.start_autosave(folder);
  EXPECT_EQ(window.findChild<QMessageBox*>(), nullptr) << "its window is still open";

  dying.reset();  // Without being closed.
  const std::vector<fs::path> left = sessions_in(folder);
  window.start_autosave(folder);
  answer(window, "Restore");
  ASSERT_TRUE(eventually([&] { return workspace.states() == tuned; }));
  EXPECT_TRUE(window.isWindowModified());
  EXPECT_TRUE(eventually([&] { return !fs::exists(left.at(0)); }));
  EXPECT_EQ(sessions_in(folder).size(), 1);

  window.document().save();
  EXPECT_EQ(states_of(load_session(file)), tuned);
  EXPECT_TRUE(eventually([&] { return fs::is_empty(folder); }));
}

TEST_F(Sessions, UnsavedWorkIsOfferedBackIfItsWindowWasStillDying) {
  const fs::path folder = scratch.path() / "unsaved";
  auto dying = std::make_unique<MainWindow>();
  dying->start_autosave(folder);
  dying->show_opened(prepare({.runs = {.input = saved_session()}}));
  dying->workspace().tune(kTighter);
  const RunStates tuned = dying->workspace().states();
  ASSERT_TRUE(eventually([&] { return sessions_in(folder).size() == 1; }));
  window.start_autosave(folder);
  dying.reset();
  answer(window, "Restore");
  EXPECT_TRUE(eventually([&] { return workspace.states() == tuned; }));
}

TEST_F(Sessions, TheDemoAndTheReadyMadeOnesOpen) {
  const Session demo = prepare({}).session;
  ASSERT_EQ(demo.runs.size(), 2);
  EXPECT_EQ(demo.runs.front().estimator->name, "ekf");
  EXPECT_EQ(text_of(demo.view, kCurrentRunKey), demo.runs.back().name);
  EXPECT_EQ(demo.runs.back().estimator->name, "svsf");

  const std::vector<fs::path> files = sessions_in(checkout() / "sessions");
  EXPECT_GE(files.size(), 3);
  for (const fs::path& file : files) {
    SCOPED_TRACE(file);
    const Opened opened = prepare({.runs = {.input = file}});
    window.show_opened(opened);
    // Each setting is one that the window knows, and has taken.
    const ViewSettings taken = workspace.session().view;
    for (const auto& [key, value] : opened.session.view) EXPECT_EQ(text_of(taken, key), value);
    const auto& tabs = find<QTabBar>({}, &find<PlotPanel>());
    const QString tab = to_qt(text_of(taken, "plots.tab"));
    EXPECT_TRUE(eventually([&] { return tabs.tabText(tabs.currentIndex()) == tab; }));
    EXPECT_EQ(workspace.runs().size(), opened.session.runs.size());
  }
}

}  // namespace
}  // namespace slamscope
