#include "core/io/sensors/aiding_files.h"

#include <cmath>

#include <fmt/core.h>

#include "core/io/calibration/calibration.h"
#include "core/io/files/folders.h"
#include "core/io/tables/timed_rows.h"
#include "core/io/text/text.h"
#include "core/io/trajectories/pose_numbers.h"
#include "core/model/input_error.h"

namespace slamscope {
namespace {

namespace fs = std::filesystem;

std::vector<ScalarSample> read_lengths(const TextTable& table, std::string_view names,
                                       bool positive, std::vector<Warning>& warnings) {
  std::vector<std::size_t> columns = table.header().find_all({names});
  if (columns.empty()) columns = columns_after_time(table, 1, "time and metres");
  const std::string unit = table.header().unit(columns[0]);
  const std::optional<double> scale = metres_per_unit(unit);
  if (!scale) {
    throw InputError(table.file(), 0,
                     fmt::format("the header gives the unit {}; convert the readings to m, cm, mm "
                                 "or ft",
                                 excerpt(unit)));
  }
  return length_samples(read_timed_rows(table, {.columns = columns}, warnings).rows, table.file(),
                        *scale, positive, warnings);
}

std::vector<ScalarSample> read_altitudes(const TextTable& table, std::vector<Warning>& warnings) {
  return read_lengths(table, "altitude alt height", /*positive=*/false, warnings);
}

std::vector<ScalarSample> read_ranges(const TextTable& table, std::vector<Warning>& warnings) {
  return read_lengths(table, "range distance", /*positive=*/true, warnings);
}

/// Of the sensor, not yet of the body.
std::vector<AttitudeSample> read_attitudes(const TextTable& table, std::vector<Warning>& warnings) {
  std::vector<std::size_t> columns =
      table.header().find_all({"qrsw qw quatw orientationw w", "qrsx qx quatx orientationx x",
                               "qrsy qy quaty orientationy y", "qrsz qz quatz orientationz z"});
  if (columns.empty()) columns = columns_after_time(table, 4, "time and quaternion w, x, y, z");
  std::vector<AttitudeSample> samples;
  RowFlaw lost;
  for (const TimedRow& row : read_timed_rows(table, {.columns = columns}, warnings).rows) {
    const std::vector<double>& v = row.values;
    const std::optional<So3> rotation = rotation_in_row({v[0], v[1], v[2], v[3]}, table.file(),
                                                        row.line, "time and quaternion w, x, y, z");
    if (rotation) {
      samples.push_back({row.time, *rotation});
    } else {
      lost.add(row.line, row.time);
    }
  }
  lost.report(table.file(), "rows with a zero quaternion are left out", warnings);
  return samples;
}

/// What a sensor.yaml says.
struct Description {
  Se3 rig_from_sensor;
  double sigma = 0;
  double beam_width = 0;
};

class AidingReader {
 public:
  AidingReader(const Se3& rig_from_body, const std::vector<Nanoseconds>& frame_times,
               std::vector<Warning>& warnings)
      : rig_from_body_(rig_from_body), frame_times_(&frame_times), warnings_(&warnings) {}

  template <typename Read>
  auto samples(const fs::path& folder, Read read) const {
    const fs::path file = folder / "data.csv";
    std::invoke_result_t<Read, const TextTable&, std::vector<Warning>&> found;
    if (!is_present(folder)) return found;
    if (is_present(file)) found = read(TextTable(file, *warnings_), *warnings_);
    if (found.empty()) {
      warn(file, "no samples; going on without this sensor");
    } else if (!frame_times_->empty() && (found.front().time > frame_times_->back() ||
                                          found.back().time < frame_times_->front())) {
      warn(file,
           fmt::format(
               "the samples ({}) share no time with the frames ({}); going on without this sensor",
               format_span(found.front().time, found.back().time),
               format_span(frame_times_->front(), frame_times_->back())));
      found.clear();
    }
    return found;
  }

  /// `usual` stands in for what the file does not say. It is mounted `where`.
  Description describe(const fs::path& folder, Description usual, std::string_view where) const {
    const fs::path file = folder / "sensor.yaml";
    const YamlNode yaml = is_present(file) ? load_yaml(file) : parse_yaml("", file);
    std::string assumed;
    if (const YamlNode* mounting = yaml.find("T_BS")) {
      usual.rig_from_sensor = rig_from_body_ * read_transform(*mounting);
    } else {
      assumed = fmt::format("; no T_BS, so it is taken to be {}", where);
    }
    if (const YamlNode* sigma = yaml.find("noise_sigma")) {
      usual.sigma = sigma->number_between(0, 1e3);
    } else {
      assumed += fmt::format("; no noise_sigma, so {} is assumed", usual.sigma);
    }
    if (const YamlNode* beam = yaml.find("beam_width_deg")) {
      usual.beam_width = beam->number_between(0, 180) * kDegree;
    }
    if (!assumed.empty()) warn(file, (is_present(file) ? "incomplete" : "no such file") + assumed);
    return usual;
  }

 private:
  void warn(const fs::path& file, std::string_view text) const {
    warnings_->push_back({at_location(file, 0, text)});
  }

  Se3 rig_from_body_;
  const std::vector<Nanoseconds>* frame_times_;
  std::vector<Warning>* warnings_;
};

}  // namespace

std::vector<ScalarSample> length_samples(std::span<const TimedRow> rows, const fs::path& source,
                                         double scale, bool positive,
                                         std::vector<Warning>& warnings) {
  std::vector<ScalarSample> samples;
  RowFlaw no_echo;
  for (const TimedRow& row : rows) {
    const double metres = scale * row.values[0];
    if (std::abs(metres) > 1e6) {
      throw InputError(source, row.line, "the reading is out of range; correct the row");
    }
    if (positive && metres <= 0) {
      no_echo.add(row.line, row.time);
    } else {
      samples.push_back({row.time, metres});
    }
  }
  no_echo.report(source, "ranges of zero or less mean no echo, and are left out", warnings);
  return samples;
}

void read_aiding(const fs::path& root, const Se3& rig_from_body, Recording::Streams& streams,
                 std::vector<Warning>& warnings) {
  const AidingReader reader(rig_from_body, streams.frame_times, warnings);
  AidingSamples& aiding = streams.aiding;
  Rig& rig = streams.rig;

  aiding.altitude = reader.samples(root / "baro0", read_altitudes);
  if (!aiding.altitude.empty()) {
    const Description d = reader.describe(root / "baro0", {rig_from_body, 0.5}, "at the origin");
    rig.barometer = {d.rig_from_sensor.translation, d.sigma};
  }

  aiding.range = reader.samples(root / "range0", read_ranges);
  if (!aiding.range.empty()) {
    const Se3 camera = rig.cameras.empty() ? rig_from_body : rig.cameras[0].body_from_camera;
    const Description d =
        reader.describe(root / "range0", {camera, kUsualRangeSigma}, "aimed as the camera is");
    rig.range_finder = {d.rig_from_sensor, d.sigma, d.beam_width};
  }

  aiding.attitude = reader.samples(root / "attitude0", read_attitudes);
  if (!aiding.attitude.empty()) {
    const Description d =
        reader.describe(root / "attitude0", {rig_from_body, 0.01}, "in line with the body");
    rig.attitude = {d.sigma};
    const So3 sensor_from_rig = d.rig_from_sensor.rotation.inverse();
    for (AttitudeSample& sample : aiding.attitude) {
      sample.world_from_body = sample.world_from_body * sensor_from_rig;
    }
  }
}

}  // namespace slamscope
