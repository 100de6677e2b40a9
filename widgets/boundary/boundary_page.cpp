#include "widgets/boundary/boundary_page.h"

#include <QBoxLayout>

#include "widgets/boundary/error_curves.h"
#include "widgets/boundary/gain_view.h"
#include "widgets/plots/tracing.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

/// The mean over the half second on either side.
Curve smoothed(Curve curve) {
  constexpr double kReach = 0.5;
  const std::vector<double> raw = curve.value;
  std::size_t first = 0;
  for (std::size_t i = 0; i < raw.size(); ++i) {
    if (std::isnan(raw[i])) continue;
    while (curve.time[first] < curve.time[i] - kReach) ++first;
    double sum = 0;
    int count = 0;
    for (std::size_t j = first; j < raw.size() && curve.time[j] <= curve.time[i] + kReach; ++j) {
      if (std::isnan(raw[j])) continue;
      sum += raw[j];
      ++count;
    }
    curve.value[i] = sum / count;
  }
  return curve;
}

Chart share_chart(const Workspace& workspace, const SwitchingRuns& runs, const QString& title,
                  std::string_view key) {
  Chart chart{title, "%"};
  double most = 10;
  const ShownRun* shown = runs.shown();
  for (const ShownRun* run : runs.all()) {
    Curve raw = traced(workspace, *run, line_of(*run), [&](const FrameDigest& frame, const auto&) {
      return 100 * series_value(frame, key);
    });
    raw.help = "Shares are drawn as the mean over a second.";
    chart.curves.push_back(smoothed(raw));
    for (const double value : (run == shown ? raw : chart.curves.back()).value) {
      most = std::max(most, value);
    }
    if (run != shown) continue;
    raw.color = faded(raw.color, 0.3);
    raw.style = Curve::Style::thin_line;
    raw.read_out = false;
    raw.group = "Each frame";
    raw.help = "The shares before they are averaged.";
    chart.curves.insert(chart.curves.begin(), std::move(raw));
  }
  chart.range = {-0.04 * most, 1.08 * most};
  return chart;
}

/// A row for each layer, and a column for each axis.
std::vector<Chart> pose_charts(Workspace& workspace, const ShownRun& run) {
  std::vector<Chart> charts;
  for (const FusionReport::Layer& layer : pose_layers(run)) {
    for (std::size_t axis = 0; axis < kAxisNames.size(); ++axis) {
      Chart chart{capitalised(to_qt(layer.name)) + " " + kAxisNames.at(axis), to_qt(layer.unit)};
      chart.resize_layer = psi_resizer(workspace, run.id(), layer.psi_key);
      chart.curves.push_back(layer_of(workspace, run, layer.psi_key));
      chart.curves.back().read_out = false;  // The heading has room for one value.
      add_pose_errors(chart, workspace, run, layer, axis);
      for (const ShownRun* other : workspace.visible_runs()) {
        if (other != &run && layer.psi_series != nullptr)
          add_other_layer(chart, workspace, *other, layer.psi_series->key);
      }
      charts.push_back(std::move(chart));
    }
    Chart* const row = &charts[charts.size() - kAxisNames.size()];
    share_scale({row, row + 1, row + 2});
  }
  return charts;
}

std::vector<Chart> switching_charts(const Workspace& workspace, SwitchingRuns& runs,
                                    NearbyReports& nearby) {
  const ShownRun& run = *runs.shown();
  const Reports reports = nearby.gather(*run.snapshot);
  runs.learn(run.id(), reports);
  const SwitchingReport* law = runs.law(run.id());
  // A feature's id means nothing in another run.
  const auto feature =
      &run == workspace.current_run() ? workspace.selection().feature() : std::nullopt;
  const FeatureHistory history = feature ? selected_history(workspace, reports) : FeatureHistory();
  const QString subject = feature ? QString("feature %1").arg(*feature) : "all features";

  const auto error_chart = [&](int axis) {
    Chart chart{QString("Error in %1, %2").arg(axis == 0 ? "u" : "v", subject), "px"};
    chart.width = 2.1;
    chart.resize_layer = runs.resizer(run.id());
    if (law != nullptr)
      chart.curves.push_back(layer_of(workspace, run, law->psi_key, law->psi_per_unit));
    if (feature) {
      add_feature_errors(chart, history, axis, law != nullptr && law->time_varying);
    } else {
      add_error_spread(chart, workspace, run, reports, axis);
    }
    for (const ShownRun* other : runs.all()) {
      if (other != &run) add_other_layer(chart, workspace, *other, "psi");
    }
    return chart;
  };
  std::vector<Chart> charts{
      error_chart(0), share_chart(workspace, runs, "Outside the layer", "outside_share"),
      error_chart(1), share_chart(workspace, runs, "Chattering", "chattering")};
  share_scale({&charts.front(), &charts[2]});
  return charts;
}

}  // namespace

PlotPage boundary_page(Workspace& workspace, NearbyReports& nearby) {
  const auto runs = std::make_shared<SwitchingRuns>(workspace);
  auto* gains = new QWidget;
  auto* second = new GainView(workspace, runs, 1);
  auto* column = new QVBoxLayout(gains);
  column->setContentsMargins(0, 0, 0, 0);
  column->setSpacing(0);
  column->addWidget(new GainView(workspace, runs, 0));
  column->addWidget(second);
  QObject::connect(&workspace, &Workspace::opened, gains, [runs] { runs->forget(); });
  const auto charts = [runs, second, &workspace, &nearby](const Workspace&) {
    const ShownRun& run = *runs->shown();
    second->setVisible(pose_layers(run).size() > 1);
    return pose_layers(run).empty() ? switching_charts(workspace, *runs, nearby)
                                    : pose_charts(workspace, run);
  };
  return {.name = "Boundary layer",
          .help =
              "Inside ±ψ the gain grows with the error; outside it switches at full strength. "
              "Drag an edge to set ψ. Select a feature to follow it alone.",
          .columns = 0,
          .has_content = [runs](const Workspace&) { return runs->shown() != nullptr; },
          .charts = charts,
          .beside = gains,
          .follows_feature = true,
          .close_up = true};
}

}  // namespace slamscope
