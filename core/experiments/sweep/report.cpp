#include "core/experiments/sweep/report.h"

#include <algorithm>

#include <fmt/format.h>

#include "core/experiments/sweep/svg_plots.h"
#include "core/io/text/text_escapes.h"

namespace slamscope {
namespace {

using Scores = std::vector<PointScore>;

/// Longer tables would slow a browser down, and the CSV files have them whole.
constexpr std::size_t kMaxRows = 1000;

constexpr std::string_view kHead = R"(<!DOCTYPE html>
<html lang="en"><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
:root { color-scheme: light dark; --line: #8884 }
body { font: 15px/1.5 Inter, system-ui, sans-serif; max-width: 1180px; margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere }
h2 { margin-top: 2em; border-bottom: 1px solid var(--line) }
.note { opacity: .7; max-width: 50em }
.plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(480px, 100%), 1fr)); gap: 1.5em; margin: 1.5em 0 }
svg text { font-size: 12px; fill: currentColor; pointer-events: none }
svg .grid { stroke: var(--line) }
svg .on-dark { fill: #fff; font-size: 9.5px } svg .on-light { fill: #000; font-size: 9.5px }
.table { overflow-x: auto } summary { cursor: pointer; margin: 1em 0 }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; overflow-wrap: normal }
th, td { text-align: left; padding: .3em 1.2em .3em 0; border-bottom: 1px solid var(--line); vertical-align: bottom }
th, td { white-space: nowrap }
</style>
)";

std::string row_html(std::string_view tag, const std::vector<std::string>& cells) {
  std::string html = "<tr>";
  for (const std::string& cell : cells) html += fmt::format("<{}>{}", tag, html_text(cell));
  return html + '\n';
}

/// The part of the report on one input.
class Section {
 public:
  Section(const SweepPlan& plan, const SweepResults& results, std::size_t input)
      : plan_(&plan), input_(input) {
    for (const Measure& measure : plan.measures()) {
      Scores all = score_points(plan, results, measure);
      const bool measured = std::ranges::any_of(all, [&](const PointScore& score) {
        return point_of(score).input == input && score.median && std::isfinite(score.median->value);
      });
      if (measured) columns_.push_back({measure, std::move(all)});
    }
  }

  std::string html() const {
    std::string html = fmt::format("<h2>{}</h2>\n", html_text(plan_->inputs[input_].label));
    if (columns_.empty()) return html + "<p>No run is finished.\n";
    std::vector<std::size_t> best;
    std::vector<std::size_t> all;
    for (std::size_t run = 0; run < plan_->inputs[input_].session.runs.size(); ++run) {
      const Scores own = select(columns_.front(), {input_, run}, [](std::size_t) { return true; });
      const PointScore* lowest = best_of(own);
      best.push_back((lowest != nullptr ? *lowest : own.front()).point);
      for (const PointScore& score : own) all.push_back(score.point);
    }
    if (all != best) {
      html += fmt::format(
          "<p class=note>Each run where the fewest diverged and the median of {} is lowest. "
          "The plots pass through these points. Chosen on this data, they flatter the run.\n",
          html_text(columns_.front().measure.title()));
    }
    html += table(best);
    for (const Column& column : columns_) {
      if (&column == columns_.data() || column.measure.key.starts_with("mean_"))
        html += "<div class=plots>\n" + plots(column, best) + "</div>\n";
    }
    if (all == best) return html;
    const std::string title =
        all.size() > kMaxRows ? fmt::format("The first {} points", kMaxRows) : "All points";
    all.resize(std::min(all.size(), kMaxRows));
    return html + fmt::format("<details><summary>{}</summary>\n{}</details>\n", title, table(all));
  }

 private:
  struct Column {
    Measure measure;
    Scores scores;  ///< Of all the plan's points.
  };

  const SweepPoint& point_of(const PointScore& score) const { return plan_->points[score.point]; }

  /// The points of the same run that differ from `through` only along axes that are `free`.
  Scores select(const Column& column, const SweepPoint& through,
                const std::function<bool(std::size_t)>& free) const {
    Scores scores;
    std::ranges::copy_if(column.scores, std::back_inserter(scores), [&](const PointScore& score) {
      const SweepPoint& point = point_of(score);
      bool same = point.input == through.input && point.run == through.run;
      for (std::size_t axis = 0; same && axis < point.place.size(); ++axis)
        same = free(axis) || point.place[axis] == through.place[axis];
      return same;
    });
    return scores;
  }

  /// The run's name, with the values that are held while `free` axes vary.
  std::string label_of(SweepPoint point, std::initializer_list<std::size_t> free) const {
    for (const std::size_t axis : free) point.place[axis].reset();
    const std::string held = plan_->settings_of(point);
    return plan_->run_of(point).name + (held.empty() ? "" : " at " + held);
  }

  std::string heat_map(const Column& column, const SweepPoint& point) const {
    std::vector<std::size_t> axes;
    for (std::size_t axis = 0; axis < point.place.size(); ++axis) {
      if (point.place[axis]) axes.push_back(axis);
    }
    if (axes.size() < 2) return "";
    return heat_map_svg(plan_->sweep.axes[axes[0]], plan_->sweep.axes[axes[1]],
                        select(column, point, [&](std::size_t axis) { return axis <= axes[1]; }),
                        column.measure.title() + " of " + label_of(point, {axes[0], axes[1]}));
  }

  std::string plots(const Column& column, std::span<const std::size_t> best) const {
    std::string html;
    std::vector<ScoreLine> dots;
    for (const std::size_t index : best) {
      html += heat_map(column, plan_->points[index]);
      dots.push_back({plan_->run_of(plan_->points[index]).name, {column.scores[index]}});
    }
    for (std::size_t axis = 0; axis < plan_->sweep.axes.size(); ++axis) {
      std::vector<ScoreLine> lines;
      bool varies = false;
      for (const std::size_t index : best) {
        const SweepPoint& point = plan_->points[index];
        varies = varies || point.place[axis];
        lines.push_back({label_of(point, {axis}),
                         select(column, point, [&](std::size_t other) { return other == axis; })});
      }
      if (varies) html += curves_svg(plan_->sweep.axes[axis], lines, column.measure.title());
    }
    if (dots.size() > 1 || html.empty()) html += dot_plot_svg(dots, column.measure.title());
    return html;
  }

  std::string table(std::span<const std::size_t> points) const {
    std::vector<std::string> cells{"Run", "Diverged"};
    for (const Column& column : columns_) cells.push_back(column.measure.title());
    std::string html = "<div class=table><table>\n" + row_html("th", cells);
    for (const std::size_t point : points) {
      const PointScore& first = columns_.front().scores[point];
      cells = {label_of(plan_->points[point], {}),
               fmt::format("{} of {}", first.diverged, first.finished)};
      for (const Column& column : columns_) cells.push_back(describe_score(column.scores[point]));
      html += row_html("td", cells);
    }
    return html + "</table></div>\n";
  }

  const SweepPlan* plan_;
  std::size_t input_;
  std::vector<Column> columns_;  ///< The first ranks the points.
};

std::string introduction(const SweepPlan& plan, const SweepResults& results) {
  const auto finished = std::ranges::count_if(results, [](const auto& r) { return r.has_value(); });
  const auto diverged =
      std::ranges::count_if(results, [](const auto& r) { return r && r->diverged; });
  std::string html = fmt::format(
      "<title>{0}</title>\n<h1>{0}</h1>\n<p>{1} of {2} runs are finished, and {3} of those "
      "diverged.\n",
      html_text(plan.sweep.name.empty() ? "Sweep" : plan.sweep.name), finished, results.size(),
      diverged);
  const std::size_t seeds = plan.jobs_a_point();
  html += seeds == 1
              ? "<p class=note>Each figure is from one run, so it has no interval."
              : fmt::format("<p class=note>Each figure is the median of {} seeds, with {}.", seeds,
                            seeds < kFewestForMedianInterval
                                ? "their range: too few for a 95 % interval"
                                : "its 95 % confidence interval");
  html +=
      " Diverged runs count like any other, and × marks the points that have some. A run with a "
      "pose"
      " for under half its frames counts as having the largest error.\n";
  const RunRequest& runs = plan.sweep.runs;
  std::vector<std::string> common = runs.settings;
  if (!runs.preset.empty()) common.insert(common.begin(), "preset " + runs.preset);
  for (const std::string& change : runs.changes) common.push_back("at " + change);
  for (const std::string& fault : runs.faults) common.push_back("fault " + fault);
  if (!runs.frames.empty()) common.push_back("frames " + runs.frames);
  if (!common.empty())
    html += "<p>Set for all: " + html_text(fmt::to_string(fmt::join(common, "; "))) + '\n';
  for (const std::string& warning : plan.warnings)
    html += "<p class=note>Warning: " + html_text(warning) + '\n';
  return html;
}

std::string failures(const SweepPlan& plan, const SweepResults& results) {
  std::string rows;
  for (std::size_t job = 0, count = 0; job < results.size() && count < kMaxRows; ++job) {
    if (!results[job] || !results[job]->diverged) continue;
    const SweepPoint& point = plan.point_of(job);
    rows += row_html(
        "td", {plan.inputs[point.input].label, plan.run_of(point).name, plan.settings_of(point),
               std::to_string(plan.session_of(job).runs.front().seed), results[job]->failure});
    ++count;
  }
  if (rows.empty()) return "";
  return "<h2>Diverged runs</h2>\n<div class=table><table>\n" +
         row_html("th", {"Input", "Run", "Values", "Seed", "First failure"}) + rows +
         "</table></div>\n";
}

}  // namespace

std::string sweep_report(const SweepPlan& plan, const SweepResults& results) {
  std::string html = std::string(kHead) + introduction(plan, results);
  for (std::size_t input = 0; input < plan.inputs.size(); ++input)
    html += Section(plan, results, input).html();
  return html + failures(plan, results) + "</html>\n";
}

}  // namespace slamscope
