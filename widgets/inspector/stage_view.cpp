#include "widgets/inspector/stage_view.h"

#include <QAction>
#include <QBoxLayout>
#include <QScrollArea>
#include <QToolButton>

#include "core/model/stage_report.h"
#include "widgets/controls/card.h"
#include "widgets/controls/choice_bar.h"
#include "widgets/controls/message_or_content.h"
#include "widgets/inspector/stage_sheet.h"
#include "widgets/style/icons.h"
#include "widgets/style/text.h"
#include "widgets/workspace/workspace.h"

namespace slamscope {
namespace {

constexpr const char* kStageKey = "stage";

/// Why there are no stages to show. `report` is null if it is not at hand.
QString excuse(const ShownRun* run, const FrameReport* report, int frame) {
  if (run == nullptr) return "Add an estimator to step through its stages.";
  if (!run->covers(frame)) return run->name + " does not cover this frame.";
  if (report == nullptr) return "Being computed…";
  if (report->state == TrackingState::starting)
    return run->name + " is still starting, so this frame has no stages.";
  return run->name + " has no such stages in this frame.";
}

}  // namespace

StageView::StageView(Workspace& workspace)
    : workspace_(&workspace),
      choices_(new ChoiceBar({})),
      sheet_(new StageSheet),
      page_(new MessageOrContent(make_scroll_area(sheet_))) {
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(0, 2, 1, 0);
  column->setSpacing(0);
  column->addWidget(make_bar());
  column->addWidget(page_, 1);

  for (const auto signal :
       {&Selection::frame_changed, &Selection::feature_changed, &Selection::stage_changed})
    connect(&workspace.selection(), signal, this, &StageView::show_stage);
  connect(workspace_, &Workspace::runs_changed, this, &StageView::show_stage);
  connect(workspace_, &Workspace::data_arrived, this, [this] {
    if (!sheet_->isVisible()) show_stage();
  });
  keep_stage();
}

QWidget* StageView::make_bar() {
  Selection* selection = &workspace_->selection();
  choices_->add("Frame", tooltip("The whole frame (W)", "All stages at once."));
  for (const FrameStage stage : kFrameStages) {
    choices_->add(capitalised(to_qt(name_of(stage))),
                  tooltip(title_of(stage), "The camera view and the map follow the stage."));
  }
  choices_->on_clicked = [this, selection] {
    const int chosen = choices_->chosen();
    selection->set_stage(chosen == 0 ? std::nullopt : std::optional(FrameStage(chosen - 1)));
  };
  auto* bar = new QWidget;
  auto* row = new QHBoxLayout(bar);
  row->setContentsMargins(10, 0, 4, 0);
  row->setSpacing(0);
  row->addWidget(choices_);
  row->addStretch();
  const auto add_step = [&](Icon shape, const char* name, Qt::Key key, int steps) {
    QAction* action =
        addAction(icon(shape), name, key, this, [=] { selection->step_stage(steps); });
    action->setIconVisibleInMenu(false);
    row->addWidget(make_button(action));
  };
  add_step(Icon::step_back, "Previous stage", Qt::Key_Comma, -1);
  add_step(Icon::step_forward, "Next stage", Qt::Key_Period, 1);
  addAction("Show the whole frame", Qt::Key_W, this, [=] { selection->set_stage(std::nullopt); });
  return bar;
}

void StageView::keep_stage() {
  Selection* selection = &workspace_->selection();
  const auto save = [selection](ViewSettings& view) {
    if (selection->stage()) view[kStageKey] = name_of(*selection->stage());
  };
  const auto restore = [selection](const ViewSettings& view) {
    std::optional<FrameStage> named;
    for (const FrameStage stage : kFrameStages) {
      if (name_of(stage) == text_of(view, kStageKey)) named = stage;
    }
    selection->set_stage(named);
  };
  workspace_->keep_in_view({save, restore});
}

void StageView::showEvent(QShowEvent* /*event*/) { show_stage(); }

void StageView::show_stage() {
  if (!isVisible()) return;
  const Selection& selection = workspace_->selection();
  choices_->choose(selection.stage() ? static_cast<int>(*selection.stage()) + 1 : 0);
  const ShownRun* run = workspace_->current_run();
  const auto report =
      run != nullptr ? workspace_->engine().report(run->id(), selection.frame()) : nullptr;
  if (report && report->parts.find<StageReport>()) {
    sheet_->set_page(stage_page(*report, selection.stage(), selection.feature()));
    page_->show_content();
  } else {
    page_->show_message(excuse(run, report.get(), selection.frame()));
  }
}

}  // namespace slamscope
