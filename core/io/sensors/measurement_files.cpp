#include "core/io/sensors/measurement_files.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "core/io/files/atomic_file.h"
#include "core/io/tables/timed_rows.h"
#include "core/io/trajectories/pose_numbers.h"
#include "core/model/input_error.h"

namespace slamscope {
namespace {

constexpr FeatureId kNothingSeen = -1;

int whole_number(double value, const TextTable& table, int line) {
  if (!(std::abs(value) < 0x1p31) || value != std::round(value)) {
    throw InputError(table.file(), line, fmt::format("expected a whole number, found {}", value));
  }
  return static_cast<int>(value);
}

}  // namespace

MeasuredFrames read_measurements(const std::filesystem::path& file,
                                 std::vector<Warning>& warnings) {
  const TextTable table(file, warnings);
  std::vector<std::size_t> columns = table.header().find_all({"id", "u", "v", "age"});
  if (columns.empty()) columns = columns_after_time(table, 4, "time, id, u, v, age");
  const TimedLayout layout{.columns = columns, .shared_times = SharedTimes::expected};
  MeasuredFrames frames;
  for (const TimedRow& row : read_timed_rows(table, layout, warnings).rows) {
    if (frames.times.empty() || frames.times.back() != row.time) {
      frames.times.push_back(row.time);
      frames.features.push_back({.known_identities = true});
    }
    const Track track{whole_number(row.values[0], table, row.line),
                      Vec2(&row.values[1]).cast<float>(),
                      whole_number(row.values[3], table, row.line)};
    if (track.id == kNothingSeen) continue;
    std::vector<Track>& tracks = frames.features.back().tracks;
    const auto place = std::ranges::lower_bound(tracks, track.id, {}, &Track::id);
    if (place != tracks.end() && place->id == track.id) {
      throw InputError(file, row.line,
                       fmt::format("landmark {} is measured twice at this time", track.id));
    }
    tracks.insert(place, track);
  }
  return frames;
}

void write_measurements(const std::filesystem::path& file, const Recording& recording, int camera) {
  std::string text = "#timestamp [ns],id,u [px],v [px],age\n";
  for (int frame = 0; frame < recording.frame_count(); ++frame) {
    Features features = recording.measurements(frame).value_or(Features());
    std::vector<Track>& tracks = camera == 0 ? features.tracks : features.right_tracks;
    if (tracks.empty()) tracks.push_back({.id = kNothingSeen});
    for (const Track& track : tracks) {
      text += fmt::format("{},{},{:.9g},{:.9g},{}\n",
                          recording.frame_times()[static_cast<std::size_t>(frame)], track.id,
                          track.pixel.x(), track.pixel.y(), track.age);
    }
  }
  write_file_atomically(file, text);
}

std::map<FeatureId, Vec3> read_landmarks(const std::filesystem::path& file,
                                         std::vector<Warning>& warnings) {
  const TextTable table(file, warnings);
  std::vector<std::size_t> columns = table.header().find_all({"id", "px x", "py y", "pz z"});
  if (columns.empty()) columns = {0, 1, 2, 3};
  table.require_width(std::ranges::max(columns) + 1, "id, x, y, z");
  std::map<FeatureId, Vec3> landmarks;
  RowFlaw unusable;
  for (std::size_t i = 0; i < table.size(); ++i) {
    const TextTable::Row row = table.row(i);
    const FeatureId id = whole_number(table.number(row, columns[0]), table, row.line);
    const Vec3 position(table.number(row, columns[1]), table.number(row, columns[2]),
                        table.number(row, columns[3]));
    if (!position.allFinite() || !landmarks.emplace(id, position).second) {
      unusable.add(row.line, std::nullopt);
    }
  }
  unusable.report(file, "rows with NaN or a repeated id are left out", warnings);
  return landmarks;
}

void write_landmarks(const std::filesystem::path& file,
                     const std::map<FeatureId, Vec3>& landmarks) {
  std::string text = "#id" + axis_labels("p", "m") + '\n';
  for (const auto& [id, position] : landmarks) {
    text += fmt::format("{},{}\n", id, joined(position, ","));
  }
  write_file_atomically(file, text);
}

}  // namespace slamscope
