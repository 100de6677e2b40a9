#include "widgets/plots/plot_pages.h"
#include "widgets/plots/tracing.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

/// In the order in which they first appear.
template <typename Entry, typename Key>
std::vector<Key> keys_in(const ShownRun& run, std::vector<Entry> FrameDigest::* entries,
                         Key Entry::* key) {
  std::vector<Key> keys;
  for (const auto& frame : run.snapshot->frames) {
    for (const Entry& entry : (*frame).*entries) {
      if (std::ranges::find(keys, entry.*key) == keys.end()) keys.push_back(entry.*key);
    }
  }
  return keys;
}

/// For the parts of one run that share a chart.
QColor part_color(std::size_t index) {
  const std::array colors{theme().axes[0],   theme().axes[1], theme().axes[2], theme().warning,
                          theme().highlight, theme().fresh,   theme().muted};
  return colors.at(index % colors.size());
}

std::vector<Chart> state_charts(const Workspace& workspace) {
  std::vector<Chart> charts;
  for (const ShownRun* run : workspace.visible_runs()) {
    const std::vector<const Series*> all =
        keys_in(*run, &FrameDigest::series, &SeriesValue::series);
    std::map<std::string_view, std::size_t> parts;
    for (const Series* series : all) {
      auto chart = std::ranges::find(charts, to_qt(series->plot), &Chart::title);
      if (chart == charts.end())
        chart = charts.insert(chart, {to_qt(series->plot), to_qt(series->unit)});
      const bool current = run == workspace.current_run();
      const bool alone = std::ranges::count(all, series->plot, &Series::plot) == 1;
      // The current run's components have colours of their own; other runs keep theirs.
      const Curve curve{.label = current ? to_qt(series->label) : "",
                        .group = chart->title,
                        .color = current && !alone ? part_color(parts[series->plot]++)
                                                   : faded(run->color(), alone ? 1 : 0.6),
                        .style = current ? Curve::Style::line : Curve::Style::thin_line,
                        .read_out = current};
      chart->curves.push_back(traced(
          workspace, *run, curve,
          [&](const FrameDigest& frame, const auto&) { return series_value(frame, series->key); }));
    }
  }
  return charts;
}

bool reports_scale(const ShownRun* run) {
  const auto& frames = run->snapshot->frames;
  return run->fusion || (!frames.empty() && !std::isnan(series_value(*frames.back(), "scale")));
}

std::vector<Chart> scale_charts(const Workspace& workspace) {
  Chart chart{"Scale", "m/unit"};
  for (const ShownRun* run : workspace.visible_runs()) {
    if (!reports_scale(run)) continue;
    if (!run->ghost) {
      chart.curves.push_back(traced(
          workspace, *run, band("±3σ", run->color()), [](const FrameDigest& frame, const auto&) {
            return Bounds{series_value(frame, "scale_low"), series_value(frame, "scale_high")};
          }));
    }
    chart.curves.push_back(
        traced(workspace, *run, line_of(*run),
               [](const FrameDigest& frame, const auto&) { return series_value(frame, "scale"); }));
  }
  return {chart};
}

/// Of all stages, if none is named.
double milliseconds(const FrameDigest& frame, std::string_view stage = {}) {
  double seconds = 0;
  for (const StageTime& time : frame.timings) {
    if (stage.empty() || time.stage == stage) seconds += time.seconds;
  }
  return 1000 * seconds;
}

std::vector<Chart> timing_charts(const Workspace& workspace) {
  Chart total{"Time a frame", "ms"};
  for (const ShownRun* run : workspace.visible_runs()) {
    total.curves.push_back(
        traced(workspace, *run, line_of(*run, Curve::Style::thin_line),
               [](const FrameDigest& frame, const auto&) { return milliseconds(frame); }));
  }
  const ShownRun& run = *workspace.current_run();
  Chart stages{"Stages of " + run.name, "ms"};
  for (const std::string_view stage : keys_in(run, &FrameDigest::timings, &StageTime::stage)) {
    const Curve curve{to_qt(stage), to_qt(stage), part_color(stages.curves.size()),
                      Curve::Style::thin_line};
    stages.curves.push_back(
        traced(workspace, run, curve,
               [&](const FrameDigest& frame, const auto&) { return milliseconds(frame, stage); }));
  }
  return {total, stages};
}

bool has_series(const Workspace& workspace) {
  return any_frame(workspace, [](const FrameDigest& frame) { return !frame.series.empty(); });
}

bool has_scale(const Workspace& workspace) {
  return std::ranges::any_of(workspace.visible_runs(), reports_scale);
}

bool has_timings(const Workspace& workspace) {
  return any_frame(workspace, [](const FrameDigest& frame) { return !frame.timings.empty(); });
}

}  // namespace

PlotPage state_page() {
  return {"State", "Every named series that the runs report.", 0, has_series, state_charts};
}

PlotPage scale_page() {
  return {.name = "Scale",
          .help = "The metres in one unit of a camera's own path, as the run estimates them.",
          .columns = 1,
          .has_content = has_scale,
          .charts = scale_charts,
          .key = Qt::Key_S};
}

PlotPage timing_page() {
  return {"Timing", "Wall time, which differs from run to run.", 1, has_timings, timing_charts};
}

}  // namespace slamscope
