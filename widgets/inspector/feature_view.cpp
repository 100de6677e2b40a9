#include "widgets/inspector/feature_view.h"

#include <QBoxLayout>
#include <QLabel>

#include "widgets/camera/verdict_look.h"
#include "widgets/controls/card.h"
#include "widgets/controls/message_or_content.h"
#include "widgets/plots/chart_scale.h"
#include "widgets/plots/time_plot.h"
#include "widgets/plots/tracing.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"
#include "widgets/style/uncertainty.h"

namespace slamscope {
namespace {

Chart verdict_strip(const FeatureHistory& history) {
  Chart chart{.title = "Verdicts", .range = std::pair(0.0, 1.0), .strip = true};
  for (const VerdictLook& look : kVerdictLooks) {
    Curve ticks{.label = QString(look.label).toLower(),
                .color = theme().*look.color,
                .style = Curve::Style::ticks};
    for (const FeatureMoment& moment : history) {
      if (&look_of(moment.feature) == &look) ticks.add(moment.time, 1);
    }
    if (!ticks.time.empty()) chart.curves.push_back(std::move(ticks));
  }
  return chart;
}

Chart innovation_chart(const FeatureHistory& history) {
  // In units of its own σ, so that the gate is a level band however the ellipse changes.
  Chart chart{"Innovation", "σ"};
  Curve gate = band({}, theme().muted);
  gate.label = "gate";
  gate.read_out = true;
  chart.curves.push_back(traced(history, gate, [](const FeatureMoment& moment) {
    const double reach = moment.gate_sigma > 0 ? moment.gate_sigma : kNoValue;
    return std::pair(-reach, reach);
  }));
  for (const int axis : {0, 1}) {
    const Curve curve{.label = axis == 0 ? "u" : "v",
                      .color = axis == 0 ? theme().text : theme().axes[2],
                      .style = Curve::Style::dotted_line};
    chart.curves.push_back(traced(history, curve, [&](const FeatureMoment& moment) {
      return prior_error(moment.feature)[axis] /
             std::sqrt(moment.feature.innovation_covariance(axis, axis));
    }));
  }
  return chart;
}

Chart depth_chart(const FeatureHistory& history, const QColor& color) {
  const auto estimate = [](const FeatureMoment& moment, double sigmas) {
    const FeatureReport& feature = moment.feature;
    const bool known = feature.inverse_depth_sigma > 0;
    return known ? feature.inverse_depth + sigmas * feature.inverse_depth_sigma : kNoValue;
  };
  return {.title = "Inverse depth ± σ",
          .unit = "1/m",
          .curves = {traced(history, band({}, color),
                            [&](const FeatureMoment& moment) {
                              return std::pair(estimate(moment, -1), estimate(moment, 1));
                            }),
                     traced(history, {.color = color},
                            [&](const FeatureMoment& moment) { return estimate(moment, 0); })}};
}

/// The semi-axes of the ellipsoid that the map draws.
Chart size_chart(const FeatureHistory& history, const ShownRun& run) {
  const auto semi_axis = [&](const char* label, const QColor& color, std::size_t rank) {
    return traced(history, {.label = label, .color = color}, [&](const FeatureMoment& moment) {
      const auto axes =
          moment.landmark ? principal_axes(moment.landmark->covariance) : std::nullopt;
      return axes ? kEllipsoidSigma * (*axes)[rank].norm() : kNoValue;
    });
  };
  return with_fitting_scale({.title = "Ellipsoid, 3σ",
                             .unit = run.snapshot->metric() ? "m" : "units",

                             .curves = {semi_axis("longest", theme().highlight, 2),
                                        semi_axis("shortest", theme().muted, 0)}});
}

/// Without those that have no value at all, as for a point that is not estimated.
std::vector<Chart> feature_charts(const FeatureHistory& history, const ShownRun& run) {
  std::vector<Chart> charts{verdict_strip(history), innovation_chart(history),
                            depth_chart(history, run.color()), size_chart(history, run)};
  std::erase_if(charts, [](const Chart& chart) {
    return std::ranges::none_of(chart.curves.back().value,
                                [](double value) { return std::isfinite(value); });
  });
  return charts;
}

QString verdict_in_words(const FeatureMoment& moment) {
  const QString reason = to_qt(moment.feature.reason);
  return QString("%1 at frame %2. %3")
      .arg(look_of(moment.feature).label, QString::number(moment.frame), reason)
      .trimmed();
}

/// `latest` is the last moment up to the cursor, or the first of all.
QString story_of(const FeatureHistory& history, const FeatureMoment& latest, int cursor) {
  if (latest.frame > cursor) return QString("It is first seen at frame %1.").arg(latest.frame);
  const bool removed = latest.feature.verdict == Verdict::removed;
  if (latest.frame < cursor && !removed) {
    return QString("Out of view since frame %1.").arg(latest.frame + 1);
  }
  const FeatureMoment& last = history.back();
  const bool nothing_to_tell = latest.feature.reason.empty() && !removed;
  if (nothing_to_tell && last.feature.verdict == Verdict::removed)
    return "Later: " + verdict_in_words(last);
  return verdict_in_words(latest);
}

}  // namespace

FeatureView::FeatureView(Workspace& workspace)
    : workspace_(&workspace),
      nearby_(workspace),

      title_(make_label({}, "title")),
      counters_(make_note()),
      story_(make_note("")),
      plot_(new TimePlot(40)) {
  story_->setObjectName("story");
  counters_->setObjectName("counters");
  for (QLabel* label : {counters_, story_}) label->setFont(small_font());
  story_->setIndent(11);
  title_->setIndent(11);
  auto* top = new QHBoxLayout;
  top->setSpacing(8);
  top->addWidget(title_);
  top->addWidget(counters_, 1);
  auto* content = new QWidget;
  auto* column = new QVBoxLayout(content);
  column->setContentsMargins(0, 2, 1, 0);
  column->setSpacing(1);
  column->addLayout(top);
  column->addWidget(story_);
  column->addWidget(plot_, 1);
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins(0, 0, 0, 0);
  page_ = new MessageOrContent(content);
  layout->addWidget(page_);

  timer_.setSingleShot(true);
  timer_.setInterval(300);
  connect(&timer_, &QTimer::timeout, this, &FeatureView::show_history);
  plot_->on_seek = [this](double seconds) { seek(*workspace_, seconds); };
  connect(workspace_, &Workspace::opened, this, &FeatureView::show_history);
  connect(workspace_, &Workspace::runs_changed, this, &FeatureView::show_soon);
  connect(workspace_, &Workspace::data_arrived, this, [this] {
    if (nearby_.falls_short()) show_soon();
  });
  connect(&workspace.selection(), &Selection::feature_changed, this, [this] {
    plot_->show_all();
    show_history();
  });
  connect(&workspace.selection(), &Selection::frame_changed, this, [this] {
    show_cursor();
    if (nearby_.falls_short()) show_soon();
  });
}

void FeatureView::showEvent(QShowEvent* /*event*/) { show_history(); }

void FeatureView::show_soon() {
  if (!workspace_->selection().feature()) {
    show_history();
  } else if (!timer_.isActive()) {
    timer_.start();
  }
}

void FeatureView::show_history() {
  nearby_.forget();
  history_.clear();
  if (!isVisible()) return;
  const ShownRun* run = workspace_->current_run();
  const std::optional<int> id = run != nullptr ? workspace_->selection().feature() : std::nullopt;
  if (id) history_ = selected_history(*workspace_, nearby_.gather(*run->snapshot));
  if (run == nullptr) {
    page_->show_message("Add an estimator to see its features.");
  } else if (!run->has_features()) {
    page_->show_message(run->name + " follows no features, so there is none to select.");
  } else if (!id) {
    page_->show_message(
        "Click a feature in the camera view, or a landmark in the map, to see its life: every "
        "verdict, its innovations, its depth, its ellipsoid, and why it was dropped.");
  } else if (history_.empty()) {
    const bool coming = !run->snapshot->finished() || nearby_.falls_short();
    page_->show_message(QString(coming ? "Looking for feature %1…"
                                       : "Feature %1 is not seen in the frames around the cursor.")
                            .arg(*id));
  } else {
    page_->show_content();
    title_->setText(QString("Feature %1").arg(*id));
    plot_->set_extent(span_around(history_));
    plot_->set_charts(feature_charts(history_, *run), 1);
    show_cursor();
  }
}

void FeatureView::show_cursor() {
  if (history_.empty()) return;
  const int cursor = workspace_->selection().frame();
  const auto later = std::ranges::upper_bound(history_, cursor, {}, &FeatureMoment::frame);
  const FeatureMoment& latest = later == history_.begin() ? *later : *(later - 1);
  counters_->setText(QString("measured %1 of %2 times predicted")
                         .arg(latest.feature.times_measured)
                         .arg(latest.feature.times_predicted));
  const QString story = story_of(history_, latest, cursor);
  story_->setText(story);
  story_->setToolTip(tooltip(title_->text(), story));
  plot_->set_cursor(workspace_->seconds_at_frame(cursor));
}

}  // namespace slamscope
