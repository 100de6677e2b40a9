#include "widgets/runs/runs_table.h"

#include <QContextMenuEvent>
#include <QHeaderView>
#include <QPainter>

#include "widgets/runs/run_commands.h"
#include "widgets/runs/run_text.h"
#include "widgets/style/glyph.h"
#include "widgets/style/scale.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"
#include "widgets/workspace/workspace.h"

namespace slamscope {
namespace {

constexpr const char* kUnknown = "–";

struct Column {
  const char* title;
  Qt::AlignmentFlag alignment;
  const char* help;
  QString (*text)(const ShownRun&);
};

QString figure(std::optional<double> value) {
  if (!value) return kUnknown;
  return *value < 100 ? fixed(*value, 2) : rounded(*value);
}

QString length(const ErrorStatistics& errors) {
  return errors.count > 0 ? metres(errors.rmse) : kUnknown;
}

QString time_a_frame(const ShownRun& run, double FrameCost::* part) {
  const std::optional<double> time = milliseconds_a_frame(*run.snapshot, part);
  return time ? figure(time) + " ms" : kUnknown;
}

constexpr int kFinalAteColumn = 3;
constexpr std::array<Column, 11> kColumns{{
    {"Run", Qt::AlignLeft,
     "Click to make it the current run, double-click to rename it, right-click for more.",
     [](const ShownRun& run) { return run.name; }},
    {"Frames", Qt::AlignRight, "How many are computed. The figures are of those.",
     [](const ShownRun& run) { return QString::number(run.snapshot->frames.size()); }},
    {"ATE", Qt::AlignRight,
     "The RMS distance to the truth after SE(3) alignment, or Sim(3) for a run without scale.",
     [](const ShownRun& run) {
       return run.evaluation->accuracy ? length(run.evaluation->accuracy->ate) : kUnknown;
     }},
    {"Final ATE", Qt::AlignRight,
     "The ATE of the path after all optimisation, where that differs from the online one.",
     [](const ShownRun& run) {
       return run.final_accuracy ? length(run.final_accuracy->ate) : kUnknown;
     }},
    {"RPE", Qt::AlignRight, "The RMS error of the motion over one second.",
     [](const ShownRun& run) {
       const auto& accuracy = run.evaluation->accuracy;
       return accuracy ? length(accuracy->rpe.translation) : kUnknown;
     }},
    {"NEES pos", Qt::AlignRight,
     "The position's mean NEES: 3 for a consistent filter, more for an overconfident one.",
     [](const ShownRun& run) { return figure(run.evaluation->position_nees); }},
    {"NEES rot", Qt::AlignRight, "The orientation's mean NEES: 3 for a consistent filter.",
     [](const ShownRun& run) { return figure(run.evaluation->orientation_nees); }},
    {"Coverage", Qt::AlignRight, "The share of frames with a pose.",
     [](const ShownRun& run) { return fixed(100 * run.evaluation->coverage, 0) + " %"; }},
    {"Estimator", Qt::AlignRight, "Its mean time a frame: what a change of the filter costs.",
     [](const ShownRun& run) { return time_a_frame(run, &FrameCost::estimator); }},
    {"Images", Qt::AlignRight,
     "The mean time a frame to decode and track. It is spent once for all runs.",
     [](const ShownRun& run) { return time_a_frame(run, &FrameCost::images); }},
    {"Settings", Qt::AlignLeft, "The parameters that differ from the defaults, changes and faults.",
     [](const ShownRun& run) { return differences(*run.snapshot->spec).join("; "); }},
}};

/// Keeps the last column, which is flush left, away from the figures before it.
void indent(QTableWidgetItem& item) {
  QPixmap space(10, 1);
  space.fill(Qt::transparent);
  item.setData(Qt::DecorationRole, space);
}

QPixmap dot_of(const ShownRun& run, double pixel_ratio) {
  QPixmap dot(QSize(scaled(14), scaled(14)) * pixel_ratio);
  dot.setDevicePixelRatio(pixel_ratio);
  dot.fill(Qt::transparent);
  QPainter painter(&dot);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setOpacity(run.visible ? 1 : 0.3);
  paint_glyph(painter, run.ghost ? Glyph::ring : Glyph::dot, QPointF(7, 7) * type_scale(),
              run.ghost ? 4 : 7, theme().run(static_cast<std::size_t>(run.slot)));
  return dot;
}

}  // namespace

RunsTable::RunsTable(Workspace& workspace)
    : QTableWidget(0, static_cast<int>(kColumns.size())), workspace_(&workspace) {
  setShowGrid(false);
  setHorizontalScrollMode(ScrollPerPixel);
  setFocusPolicy(Qt::NoFocus);
  setSelectionMode(NoSelection);
  setEditTriggers(NoEditTriggers);
  verticalHeader()->hide();

  horizontalHeader()->setSectionsClickable(false);
  for (int index = 0; const Column& column : kColumns) {
    auto* title = new QTableWidgetItem(column.title);
    title->setToolTip(tooltip(column.title, column.help));
    title->setTextAlignment(column.alignment | Qt::AlignVCenter);
    setHorizontalHeaderItem(index++, title);
  }
  follow_scale(this, [this] { widths_.assign(kColumns.size() - 1, 0); });
  indent(*horizontalHeaderItem(columnCount() - 1));
  connect(workspace_, &Workspace::runs_changed, this, &RunsTable::show_runs);
  connect(this, &QTableWidget::cellClicked, this, [this](int row) {
    if (!run_in(row).ghost) workspace_->selection().set_run(run_in(row).id());
  });
  connect(this, &QTableWidget::cellDoubleClicked, this,
          [this](int row) { ask_to_rename(*this, *workspace_, run_in(row).id()); });
}

const ShownRun& RunsTable::run_in(int row) const {
  return workspace_->runs().at(static_cast<std::size_t>(row));
}

void RunsTable::showEvent(QShowEvent* event) {
  QTableWidget::showEvent(event);
  show_runs();
}

void RunsTable::contextMenuEvent(QContextMenuEvent* event) {
  const int row = rowAt(event->y());
  if (row >= 0) show_run_menu(*this, *workspace_, run_in(row).id(), event->globalPos());
}

void RunsTable::show_runs() {
  if (!isVisible()) return;
  setColumnHidden(kFinalAteColumn, std::ranges::none_of(workspace_->runs(), &ShownRun::revised));
  setRowCount(static_cast<int>(workspace_->runs().size()));
  for (int row = 0; row < rowCount(); ++row) show_run(row, run_in(row));
  share_room();
}

void RunsTable::resizeEvent(QResizeEvent* event) {
  QTableWidget::resizeEvent(event);
  share_room();
}

void RunsTable::share_room() {
  const int last = columnCount() - 1;
  int spare = viewport()->width() - scaled(200);
  for (int column = 0; int& needed : widths_) {
    needed = std::max({needed, horizontalHeader()->sectionSizeHint(column),
                       std::min(sizeHintForColumn(column), scaled(170))});
    if (!isColumnHidden(column++)) spare -= needed;
  }
  for (int column = 0; const int needed : widths_)
    setColumnWidth(column++, needed + std::clamp(spare / last, 2, scaled(18)));
  setColumnWidth(
      last, std::max(scaled(110), viewport()->width() - horizontalHeader()->sectionPosition(last)));
  // Wrapping must not push a run out of sight.
  const int lowest = scaled(26);
  const int highest =
      std::clamp(viewport()->height() / std::max(rowCount(), 1), lowest, 2 * lowest);
  for (int row = 0; row < rowCount(); ++row)
    setRowHeight(row, std::clamp(sizeHintForRow(row), lowest, highest));
}

void RunsTable::show_run(int row, const ShownRun& run) {
  QFont weighted = font();
  if (&run == workspace_->current_run()) weighted.setWeight(QFont::DemiBold);
  for (int index = 0; const Column& column : kColumns) {
    if (item(row, index) == nullptr) setItem(row, index, new QTableWidgetItem);
    QTableWidgetItem& cell = *item(row, index++);
    cell.setText(column.text(run));
    cell.setTextAlignment(column.alignment | Qt::AlignVCenter);
    cell.setForeground(run.ghost || !run.visible ? theme().muted : theme().text);
    cell.setFont(weighted);
  }
  const RunSpec& spec = *run.snapshot->spec;
  const QString help =
      tooltip(run.name + " (" + to_qt(spec.estimator->name) + ")", differences(spec).join('\n'));
  item(row, 0)->setData(Qt::DecorationRole, dot_of(run, devicePixelRatioF()));
  indent(*item(row, columnCount() - 1));
  for (const int index : {0, columnCount() - 1}) item(row, index)->setToolTip(help);
}

}  // namespace slamscope
