#include "widgets/plots/plot_panel.h"

#include <QAction>
#include <QBoxLayout>
#include <QScrollArea>
#include <QStackedWidget>
#include <QTabBar>

#include "core/playback/timeline.h"
#include "widgets/controls/legend.h"
#include "widgets/plots/plot_pages.h"
#include "widgets/plots/time_plot.h"
#include "widgets/style/icons.h"
#include "widgets/style/text.h"
#include "widgets/workspace/workspace.h"

namespace slamscope {
namespace {

std::vector<LegendEntry> legend_of(const std::vector<Chart>& charts) {
  std::vector<LegendEntry> entries;
  for (const Chart& chart : charts) {
    for (const Curve& curve : chart.curves) {
      if (curve.group.isEmpty()) continue;
      const Glyph glyph = curve.style == Curve::Style::band ? Glyph::band : Glyph::line;
      entries.push_back(
          {curve.group, curve.group == chart.title ? Glyph::none : glyph, curve.color});
    }
  }
  // Lines first. Of the bands under one switch, the current run's is drawn last and gives the
  // colour.
  const auto bands = std::ranges::stable_partition(
      entries, [](const LegendEntry& entry) { return entry.glyph != Glyph::band; });
  std::ranges::reverse(bands);
  return entries;
}

}  // namespace

PlotPanel::PlotPanel(Workspace& workspace)
    : Card({}),
      workspace_(&workspace),
      tabs_(new QTabBar),
      contents_(new QStackedWidget),
      legend_(new Legend),
      plot_(new TimePlot) {
  tabs_->setDrawBase(false);
  tabs_->setExpanding(false);
  tabs_->setUsesScrollButtons(false);
  tabs_->setFocusPolicy(Qt::NoFocus);
  for (const PlotPage& page : plot_pages()) add_label(page.name, page.help);
  heading()->addWidget(tabs_);
  heading()->addSpacing(16);
  heading()->addWidget(legend_, 1);
  connect(add_tool(icon(Icon::fit), "Show all the time", Qt::Key_A), &QAction::triggered, plot_,
          &TimePlot::show_all);
  auto* scroll = new QScrollArea;
  scroll->setWidgetResizable(true);
  scroll->setFocusPolicy(Qt::NoFocus);
  scroll->setWidget(plot_);
  contents_->addWidget(scroll);
  body()->addWidget(contents_, 1);

  replot_timer_.setSingleShot(true);
  replot_timer_.setInterval(300);
  connect(&replot_timer_, &QTimer::timeout, this, &PlotPanel::show_page);
  connect(tabs_, &QTabBar::currentChanged, this, &PlotPanel::show_page);
  legend_->on_switched = [this] { show_page(); };
  plot_->on_seek = [this](double seconds) {
    const std::vector<Nanoseconds>& times = workspace_->dataset().recording->frame_times();
    workspace_->selection().set_frame(frame_at(times, times.front() + from_seconds(seconds)));
  };
  connect(workspace_, &Workspace::opened, this, [this] {
    plot_->set_duration(
        workspace_->seconds_at(workspace_->dataset().recording->frame_times().back()));
    plot_->set_cursor(0);
  });
  connect(workspace_, &Workspace::runs_changed, this, &PlotPanel::show_runs);
  connect(&workspace.selection(), &Selection::frame_changed, this, [this] {
    plot_->set_cursor(workspace_->seconds_at_frame(workspace_->selection().frame()));
  });
}

void PlotPanel::add_tab(const QString& name, const QString& help, QWidget* content) {
  add_label(name, help);
  contents_->addWidget(content);
}

void PlotPanel::add_label(const QString& name, const QString& help) {
  const int tab = tabs_->addTab(name);
  tabs_->setTabToolTip(tab, tooltip(name, help));
  addAction(name, Qt::Key_1 + tab, this, [this, tab] {
    if (tabs_->isTabVisible(tab)) tabs_->setCurrentIndex(tab);
  });
}

void PlotPanel::show_runs() {
  const bool growing = std::ranges::any_of(workspace_->runs(), [](const ShownRun& run) {
    return !run.ghost && !run.snapshot->finished();
  });
  // Drawing curves is the dearest thing the window does, so it is rationed while they grow.
  if (!growing) {
    show_page();
  } else if (!replot_timer_.isActive()) {
    replot_timer_.start();
  }
}

void PlotPanel::show_page() {
  replot_timer_.stop();
  if (!workspace_->is_open()) return;
  const QSignalBlocker silent(tabs_);
  const int added = tabs_->currentIndex() - static_cast<int>(plot_pages().size());
  const PlotPage* shown = nullptr;
  for (int tab = 0; const PlotPage& page : plot_pages()) {
    const bool filled = page.has_content(*workspace_);
    if (filled != tabs_->isTabVisible(tab)) tabs_->setTabVisible(tab, filled);
    if (filled && (shown == nullptr || tab == tabs_->currentIndex())) shown = &page;
    ++tab;
  }
  contents_->setCurrentIndex(std::max(0, added + 1));
  if (added >= 0) {
    legend_->set_entries({});
    return;
  }
  std::vector<Chart> charts;
  if (shown != nullptr) {
    tabs_->setCurrentIndex(static_cast<int>(shown - plot_pages().data()));
    charts = shown->charts(*workspace_);
  }
  legend_->set_entries(legend_of(charts));
  for (Chart& chart : charts) {
    std::erase_if(chart.curves, [&](const Curve& curve) { return !legend_->is_on(curve.group); });
  }
  std::erase_if(charts, [](const Chart& chart) { return chart.curves.empty(); });
  constexpr int kMostColumns = 4;
  const int two_rows = std::clamp(static_cast<int>(charts.size() + 1) / 2, 1, kMostColumns);
  plot_->set_charts(std::move(charts),
                    shown != nullptr && shown->columns > 0 ? shown->columns : two_rows);
}

}  // namespace slamscope
