#include "widgets/plots/plot_pages.h"
#include "widgets/plots/tracing.h"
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

bool has_sensors(const Workspace& workspace) {
  const Recording& recording = *workspace.dataset().recording;
  const AidingSamples& aiding = recording.aiding();
  return !recording.imu().empty() || !aiding.attitude.empty() || !aiding.altitude.empty() ||
         !aiding.range.empty();
}

}  // namespace

PlotPage sensors_page() {
  return {"Sensors", "The readings as recorded. The IMU's are in the body frame.", 0, has_sensors,
          sensor_charts};
}

}  // namespace slamscope
