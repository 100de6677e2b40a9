#include "widgets/boundary/boundary_page.h"

#include "widgets/boundary/error_curves.h"
#include "widgets/boundary/gain_view.h"
#include "widgets/plots/tracing.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

/// From the run's schedule and not from its reports, so that it is whole from the moment of a
/// change.
Curve layer_of(const Workspace& workspace, const ShownRun& run, const SwitchingReport& law) {
  Curve layer{.label = "ψ",
              .group = "±ψ",
              .color = run.color(),
              .style = Curve::Style::layer,
              .help = "The boundary layer, or its limit if it varies. Drag an edge to set ψ."};
  const RunSpec& spec = *run.snapshot->spec;
  double value = std::get<double>(spec.values.find(law.psi_key)->second);
  auto change = spec.changes.begin();
  for (int frame = run.snapshot->first_frame; frame <= run.snapshot->last_frame; ++frame) {
    for (; change != spec.changes.end() && change->frame <= frame; ++change) {
      if (change->key == law.psi_key) value = std::get<double>(change->value);
    }
    const double psi = value * law.psi_per_unit;
    layer.add(workspace.seconds_at_frame(frame), -psi, psi);
  }
  return layer;
}

/// The edges of another run's layer, with a point only where they step.
void add_other_layer(Chart& chart, const Workspace& workspace, const ShownRun& run) {
  for (const double side : {-1, 1}) {
    Curve edge = line_of(run, Curve::Style::dashes);
    edge.read_out = false;
    for (const auto& frame : run.snapshot->frames) {
      const double psi = side * series_value(*frame, "psi");
      const bool steps =
          edge.value.empty() || psi != edge.value.back() || frame == run.snapshot->frames.back();
      if (steps && !std::isnan(psi)) edge.add(workspace.seconds_at(frame->time), psi);
    }
    chart.curves.push_back(std::move(edge));
  }
}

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

std::vector<Chart> boundary_charts(const Workspace& workspace, SwitchingRuns& runs,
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
    if (law != nullptr) chart.curves.push_back(layer_of(workspace, run, *law));
    if (feature) {
      add_feature_errors(chart, history, axis, law != nullptr && law->time_varying);
    } else {
      add_error_spread(chart, workspace, run, reports, axis);
    }
    for (const ShownRun* other : runs.all()) {
      if (other != &run) add_other_layer(chart, workspace, *other);
    }
    return chart;
  };
  std::vector<Chart> charts{
      error_chart(0), share_chart(workspace, runs, "Outside the layer", "outside_share"),
      error_chart(1), share_chart(workspace, runs, "Chattering", "chattering")};
  share_scale(charts[0], charts[2]);
  return charts;
}

}  // namespace

PlotPage boundary_page(Workspace& workspace, NearbyReports& nearby) {
  const auto runs = std::make_shared<SwitchingRuns>(workspace);
  auto* gain = new GainView(workspace, runs);
  QObject::connect(&workspace, &Workspace::opened, gain, [runs] { runs->forget(); });
  return {.name = "Boundary layer",
          .help =
              "Inside ±ψ the gain grows with the error; outside it switches at full strength. "
              "Drag an edge to set ψ. Select a feature to follow it alone.",
          .columns = 2,
          .has_content = [runs](const Workspace&) { return runs->shown() != nullptr; },
          .charts = [runs, &nearby](
                        const Workspace& shown) { return boundary_charts(shown, *runs, nearby); },
          .beside = gain,
          .follows_feature = true,
          .close_up = true};
}

}  // namespace slamscope
