#include "widgets/inspector/inspector_panel.h"

#include <QAction>
#include <QBoxLayout>
#include <QEvent>
#include <QLabel>
#include <QStackedWidget>

#include "widgets/controls/tab_bar.h"
#include "widgets/inspector/covariance_view.h"
#include "widgets/inspector/feature_view.h"
#include "widgets/inspector/stage_view.h"
#include "widgets/inspector/state_feed.h"
#include "widgets/inspector/state_table.h"
#include "widgets/style/scale.h"
#include "widgets/style/text.h"

namespace slamscope {
namespace {

constexpr int kFeatureTab = 0;
constexpr int kStagesTab = 3;

}  // namespace

InspectorPanel::InspectorPanel(Workspace& workspace, StateFeed& feed)
    : Card({}),
      workspace_(&workspace),
      tabs_(make_tab_bar()),
      status_(make_note()),
      pages_(new QStackedWidget),
      message_(make_message()),
      table_(new StateTable),
      covariance_(new CovarianceView),
      feed_(&feed) {
  setAccessibleName("Inspector");
  follow_scale(this, [this] { setMinimumWidth(scaled(280)); });
  const auto add = [&](const QString& name, Qt::Key key, QWidget* page, const QString& help) {
    const int tab = tabs_->addTab(name);
    tabs_->setTabToolTip(tab, tooltip(name, help));
    pages_->addWidget(page);
    addAction("Inspect the " + name.toLower(), Qt::SHIFT | key, this,
              [this, tab] { tabs_->setCurrentIndex(tab); });
  };
  add("Feature", Qt::Key_F, new FeatureView(workspace), "The selected feature's history.");
  add("State", Qt::Key_S, table_, "Every entry of the state, after this frame.");
  add("Covariance", Qt::Key_C, covariance_, "The correlations between the state's errors.");
  auto* stages = new StageView(workspace);
  add("Stages", Qt::Key_T, stages,
      "Prediction, association, gating and correction, one at a time.");
  addAction(QString())->setSeparator(true);
  for (QAction* action : stages->actions()) {
    addAction(action);
    connect(action, &QAction::triggered, this, [this] { tabs_->setCurrentIndex(kStagesTab); });
  }
  pages_->addWidget(message_);

  status_->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
  heading()->addWidget(tabs_);
  heading()->addWidget(status_, 1);
  heading()->addSpacing(6);
  body()->addWidget(pages_, 1);

  const auto pick = [this](std::optional<FeatureId> id) {
    workspace_->selection().set_feature(id);
  };
  table_->on_picked = pick;
  covariance_->on_picked = pick;
  connect(feed_, &StateFeed::changed, this, &InspectorPanel::show_state);
  connect(tabs_, &QTabBar::currentChanged, this, [this] {
    watch();
    show_state();
  });
  connect(&workspace.selection(), &Selection::feature_changed, this, &InspectorPanel::show_state);
  connect(workspace_, &Workspace::runs_changed, this, &InspectorPanel::show_state);
  connect(&workspace.selection(), &Selection::frame_changed, this, &InspectorPanel::show_status);
  connect(&workspace.selection(), &Selection::stage_changed, this, [this] {
    if (workspace_->selection().stage()) tabs_->setCurrentIndex(kStagesTab);
  });
}

bool InspectorPanel::event(QEvent* event) {
  const QEvent::Type type = event->type();
  if (type == QEvent::Show || type == QEvent::Hide || type == QEvent::Resize) watch();
  if (type == QEvent::Resize) show_status();
  return Card::event(event);
}

void InspectorPanel::watch() {
  // A splitter collapses a panel by taking its room, without hiding it.
  feed_->set_wanted(this, isVisible() && !size().isEmpty() && shows_state());
}

bool InspectorPanel::shows_state() const {
  return tabs_->currentIndex() != kFeatureTab && tabs_->currentIndex() != kStagesTab;
}

void InspectorPanel::show_state() {
  const ShownRun* run = workspace_->current_run();
  const std::shared_ptr<const StateView>& state = feed_->state();
  const bool filled = run != nullptr && state && !state->blocks.empty();
  const int tab = tabs_->currentIndex();
  if (!shows_state() || filled) {
    pages_->setCurrentIndex(tab);
  } else {
    pages_->setCurrentWidget(message_);
    message_->setText(run == nullptr     ? "Add an estimator to see its state."
                      : state            ? run->name + " has no state to show at this frame."
                      : feed_->covered() ? "Being computed…"
                                         : run->name + " does not cover this frame.");
  }
  const std::optional<FeatureId> selected = workspace_->selection().feature();
  if (pages_->currentWidget() == table_) table_->show_state(state, selected);
  if (pages_->currentWidget() == covariance_) covariance_->show_state(state, selected);
  show_status();
}

void InspectorPanel::show_status() {
  const ShownRun* run = workspace_->current_run();
  QString frame;
  if (run != nullptr && tabs_->currentIndex() == kStagesTab) {
    frame = QString("frame %1").arg(workspace_->selection().frame());
  } else if (shows_state() && pages_->currentWidget() != message_) {
    frame = QString("frame %1").arg(feed_->frame());
  }
  const QString name = run != nullptr ? run->name : "";
  const QString whole = frame.isEmpty() ? name : name + ", " + frame;
  // Where there is no room for both, the run's chip tells its name.
  const auto fits = [this](const QString& text) {
    return status_->fontMetrics().horizontalAdvance(text) <= status_->width();
  };
  const QString brief = fits(frame) ? frame : frame.section(' ', 1);
  status_->setText(fits(whole) || frame.isEmpty() ? whole : brief);
  status_->setToolTip(run != nullptr ? tooltip(whole) : "");
}

}  // namespace slamscope
