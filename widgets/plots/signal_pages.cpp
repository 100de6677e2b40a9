#include "widgets/plots/plot_pages.h"
#include "widgets/plots/tracing.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

std::vector<Chart> imu_charts(const Workspace& workspace) {
  const auto chart_of = [&](Chart chart, Vec3 ImuSample::* reading) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      Curve curve{kAxisNames.at(axis), kAxisNames.at(axis), theme().axes.at(axis),
                  Curve::Style::thin_line};
      for (const ImuSample& sample : workspace.dataset().recording->imu()) {
        curve.add(workspace.seconds_at(sample.time), (sample.*reading)[static_cast<int>(axis)]);
      }
      chart.curves.push_back(std::move(curve));
    }
    return chart;
  };
  return {chart_of({"Gyroscope", "rad/s"}, &ImuSample::gyro),
          chart_of({"Accelerometer", "m/s²"}, &ImuSample::accel)};
}

Chart length_chart(const Workspace& workspace, const QString& title,
                   const std::vector<ScalarSample>& samples) {
  Curve curve{.group = title, .color = theme().accent, .style = Curve::Style::thin_line};
  for (const auto& [time, value] : samples) curve.add(workspace.seconds_at(time), value);
  return {.title = title, .unit = "m", .curves = {std::move(curve)}};
}

/// Turned about x, then y, then z. The angles run on past a half turn instead of jumping.
Chart attitude_chart(const Workspace& workspace, const std::vector<AttitudeSample>& samples) {
  Chart chart{"Attitude", "deg"};
  for (std::size_t axis = 0; const char* name : {"roll", "pitch", "yaw"}) {
    chart.curves.push_back(
        {name, kAxisNames.at(axis), theme().axes.at(axis), Curve::Style::thin_line});
    ++axis;
  }
  for (const auto& [time, world_from_body] : samples) {
    const Mat3 r = world_from_body.matrix();
    const std::array angles{std::atan2(r(2, 1), r(2, 2)),
                            std::atan2(-r(2, 0), std::hypot(r(2, 1), r(2, 2))),
                            std::atan2(r(1, 0), r(0, 0))};
    for (std::size_t axis = 0; axis < angles.size(); ++axis) {
      Curve& curve = chart.curves[axis];
      const double last = curve.value.empty() ? 0 : curve.value.back();
      curve.add(workspace.seconds_at(time),
                last + std::remainder(angles[axis] / kDegree - last, 360));
    }
  }
  return chart;
}

std::vector<Chart> sensor_charts(const Workspace& workspace) {
  const Recording& recording = *workspace.dataset().recording;
  const AidingSamples& aiding = recording.aiding();
  std::vector<Chart> charts =
      recording.imu().empty() ? std::vector<Chart>() : imu_charts(workspace);
  if (!aiding.attitude.empty()) charts.push_back(attitude_chart(workspace, aiding.attitude));
  if (!aiding.altitude.empty())
    charts.push_back(length_chart(workspace, "Barometer", aiding.altitude));
  if (!aiding.range.empty()) charts.push_back(length_chart(workspace, "Range", aiding.range));
  return charts;
}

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

bool has_sensors(const Workspace& workspace) {
  const Recording& recording = *workspace.dataset().recording;
  const AidingSamples& aiding = recording.aiding();
  return !recording.imu().empty() || !aiding.attitude.empty() || !aiding.altitude.empty() ||
         !aiding.range.empty();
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

PlotPage sensors_page() {
  return {"Sensors", "The readings as recorded. The IMU's are in the body frame.", 0, has_sensors,
          sensor_charts};
}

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
