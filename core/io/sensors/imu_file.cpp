#include "core/io/sensors/imu_file.h"

#include <algorithm>

#include <fmt/core.h>

#include "core/io/tables/timed_rows.h"
#include "core/io/text/text.h"
#include "core/model/input_error.h"
#include "core/model/statistics.h"

namespace slamscope {
namespace {

constexpr double kStandardGravity = 9.80665;

/// Gyroscope, then accelerometer.
std::vector<std::size_t> imu_columns(const TextTable& table) {
  std::vector<std::size_t> named =
      table.header().find_all({"wrssx wx gx gyrox gyrx omegax angularvelocityx",
                               "wrssy wy gy gyroy gyry omegay angularvelocityy",
                               "wrssz wz gz gyroz gyrz omegaz angularvelocityz",
                               "arssx ax accx accelx alphax linearaccelerationx",
                               "arssy ay accy accely alphay linearaccelerationy",
                               "arssz az accz accelz alphaz linearaccelerationz"});
  if (!named.empty()) return named;
  return columns_after_time(table, 6, "time, angular rate x y z, acceleration x y z");
}

/// The factor to SI units. `other` is the one unit besides `si` that the sensor comes in.
double unit_factor(const TextTable& table, const std::string& unit, std::string_view si,
                   std::string_view other, double other_factor) {
  if (unit.empty() || unit == si) return 1;
  if (unit == other) return other_factor;
  throw InputError(table.file(), 0,
                   fmt::format("the header gives the unit {} where {} or {} is expected; the "
                               "columns are time, angular rate and acceleration",
                               excerpt(unit), si, other));
}

double length_quantile(std::span<const ImuSample> samples, Vec3 ImuSample::* vector, double share) {
  std::vector<double> lengths;
  for (const ImuSample& sample : samples) lengths.push_back((sample.*vector).norm());
  return quantile(std::move(lengths), share);
}

/// Gravity dominates what an accelerometer reads, and little turns faster than 8 rad/s for long.
void check_magnitudes(const std::filesystem::path& file, std::span<const ImuSample> samples,
                      bool trust_gyro, bool trust_accel) {
  const double force = length_quantile(samples, &ImuSample::accel, 0.5);
  if (!trust_accel && (force < kGravity / 3 || force > 5 * kGravity)) {
    throw InputError(
        file, 0,
        fmt::format(
            "the accelerometer typically reads {:.3g} m/s², where gravity alone "
            "gives 9.81; if the values are in g, set \"accelerometer_unit: g\" "
            "in the IMU's sensor.yaml or --imu-calibration (or m/s2, to take them as they are)",
            force));
  }
  const double rate = length_quantile(samples, &ImuSample::gyro, 0.9);
  if (!trust_gyro && rate > 8) {
    throw InputError(
        file, 0,
        fmt::format("the gyroscope often reads {:.3g} rad/s; if the values are in "
                    "degrees a second, set \"gyroscope_unit: deg/s\" in the IMU's "
                    "sensor.yaml or --imu-calibration (or rad/s, to take them as they are)",
                    rate));
  }
}

std::vector<ImuSample> converted(std::span<const TimedRow> rows, const std::filesystem::path& file,
                                 const Vec6& factors, bool trust_gyro, bool trust_accel) {
  std::vector<ImuSample> samples;
  for (const TimedRow& row : rows) {
    const Vec6 reading = Vec6(row.values.data()).cwiseProduct(factors);
    constexpr double kBeyondAnySensor = 1e4;
    if (reading.cwiseAbs().maxCoeff() > kBeyondAnySensor) {
      throw InputError(
          file, row.line,
          fmt::format("a reading of {:.4g} is beyond any IMU's range; correct the row, "
                      "or put # before it",
                      reading.cwiseAbs().maxCoeff()));
    }
    samples.push_back({row.time, reading.head<3>(), reading.tail<3>()});
  }
  if (!samples.empty()) {
    check_magnitudes(file, samples, trust_gyro, trust_accel);
  }
  return samples;
}

}  // namespace

std::vector<ImuSample> read_imu_file(const std::filesystem::path& file,
                                     const ImuCalibration& calibration,
                                     std::vector<Warning>& warnings) {
  const TextTable table(file, warnings);
  const std::vector<std::size_t> columns = imu_columns(table);
  Vec6 factors;
  bool gyro_unit_known = true;
  for (int i = 0; i < 6; ++i) {
    const std::string& set = i < 3 ? calibration.gyro_unit : calibration.accel_unit;
    const std::string unit =
        set.empty() ? table.header().unit(columns[static_cast<std::size_t>(i)]) : set;
    factors[i] = i < 3 ? unit_factor(table, unit, "rad/s", "deg/s", kDegree)
                       : unit_factor(table, unit, "m/s2", "g", kStandardGravity);
    if (i < 3 && unit != "deg/s" && set.empty()) gyro_unit_known = false;
  }

  return converted(read_timed_rows(table, {.columns = columns, .longest_step = 0.5}, warnings).rows,
                   file, factors, gyro_unit_known, !calibration.accel_unit.empty());
}

std::vector<ImuSample> imu_samples(std::span<const TimedRow> rows,
                                   const std::filesystem::path& source,
                                   const ImuCalibration& calibration) {
  Vec6 factors;
  factors << Vec3::Constant(calibration.gyro_unit == "deg/s" ? kDegree : 1),
      Vec3::Constant(calibration.accel_unit == "g" ? kStandardGravity : 1);
  return converted(rows, source, factors, !calibration.gyro_unit.empty(),
                   !calibration.accel_unit.empty());
}

Nanoseconds sample_interval(std::span<const ImuSample> samples) {
  std::vector<double> steps;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    steps.push_back(to_seconds(samples[i].time - samples[i - 1].time));
  }
  return from_seconds(median(std::move(steps)));
}

void check_imu_coverage(const std::filesystem::path& file, std::span<const ImuSample> samples,
                        Nanoseconds begin, Nanoseconds end, std::vector<Warning>& warnings) {
  const auto warn = [&](const std::string& text, Nanoseconds time) {
    warnings.push_back({at_location(file, 0, text), time});
  };
  const Nanoseconds first = samples.front().time;
  const Nanoseconds last = samples.back().time;
  if (first > end || last < begin) {
    warn(fmt::format(
             "the IMU ({}) shares no time with the frames ({}); they must be stamped by one clock",
             format_span(first, last), format_span(begin, end)),
         begin);
    return;
  }
  const double longest = std::max(0.025, 4.5 * to_seconds(sample_interval(samples)));
  if (const double late = to_seconds(first - begin); late > longest) {
    warn(fmt::format("the IMU starts {:.3f} s after the first frame", late), first);
  }

  int gaps = 0;
  double total = 0;
  Nanoseconds widest = 0;
  Nanoseconds widest_start = 0;
  const std::span<const ImuSample> used = samples_covering(samples, begin, end);
  for (std::size_t i = 1; i < used.size(); ++i) {
    const Nanoseconds gap = used[i].time - used[i - 1].time;
    if (to_seconds(gap) <= longest) continue;
    ++gaps;
    total += to_seconds(gap);
    if (gap > widest) {
      widest = gap;
      widest_start = std::max(begin, used[i - 1].time);
    }
  }
  if (gaps > 0) {
    warn(fmt::format(
             "the IMU has a gap of {:.0f} ms, {:.3f} s after the first frame{}",
             1e3 * to_seconds(widest), to_seconds(widest_start - begin),
             gaps == 1 ? "" : fmt::format(" (the longest of {}, {:.3f} s in all)", gaps, total)),
         widest_start);
  }
  if (const double early = to_seconds(end - last); early > longest) {
    warn(fmt::format("the IMU ends {:.3f} s before the last frame", early), last);
  }
}

}  // namespace slamscope
