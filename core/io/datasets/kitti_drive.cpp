#include "core/io/datasets/kitti_drive.h"

#include <algorithm>
#include <numeric>

#include <fmt/core.h>

#include "core/io/files/folders.h"
#include "core/io/files/text_file.h"
#include "core/io/images/image_files.h"
#include "core/io/tables/timed_rows.h"
#include "core/io/text/text.h"
#include "core/io/trajectory_file.h"
#include "core/model/input_error.h"

namespace slamscope {
namespace {

namespace fs = std::filesystem;

constexpr std::array kCameras{0, 1, 2, 3};

std::optional<int> frame_number(std::string_view name) {
  const bool digits = name.find_first_not_of("0123456789") == std::string_view::npos;
  const std::optional<double> number = digits ? parse_number(name) : std::nullopt;
  if (!number || *number > 1e9) return std::nullopt;
  return static_cast<int>(*number);
}

/// The same lines, with every time as a plain number. In a single column, a comma is a decimal one.
std::string times_as_numbers(std::string_view text) {
  std::string plain;
  for (const std::string_view line : lines_of(text)) {
    std::string_view cell = trimmed(line);
    cell.remove_prefix(std::min(cell.size(), cell.find_first_not_of(",;|\t\"'")));
    cell = cell.substr(0, cell.find_last_not_of(",;|\t\"") + 1);
    plain +=
        date_as_seconds(cell).value_or(holds_number(cell) ? plain_number(cell) : std::string(line));
    plain += '\n';
  }
  if (!plain.empty() && !text.ends_with('\n')) plain.pop_back();
  return plain;
}

/// Text after it is a remark.
bool holds_one_number(const Cells& cells) {
  return holds_number(cells.at(0)) && std::ranges::count_if(cells, holds_number) == 1;
}

/// The frames that `rows` are of, counted from the file's first. A row that was left out still
/// stands for a frame, unless the images show that it was one too many.
std::vector<int> places_of(const std::vector<TimedRow>& rows, const TextTable& table,
                           std::size_t images) {
  std::vector<int> places(rows.size());
  std::iota(places.begin(), places.end(), 0);
  if (rows.size() == images) return places;
  // The raw data marks a frame that has no time with an empty line.
  const bool by_line =
      table.row(0).line == 1 && std::cmp_equal(table.row(table.size() - 1).line, images);
  std::ranges::transform(rows, places.begin(), [&](const TimedRow& row) {
    return by_line ? row.line - 1 : static_cast<int>(row.index);
  });
  std::ranges::sort(places);
  return places;
}

}  // namespace

std::optional<KittiDrive> KittiDrive::at(const fs::path& folder) {
  for (const bool raw : {false, true}) {
    for (const int camera : kCameras) {
      if (first_existing({folder / fmt::format("image_{}{}", raw ? "0" : "", camera)})) {
        return KittiDrive(folder, raw);
      }
    }
  }
  if (first_existing({folder / "calib.txt"}) && first_existing({folder / "times.txt"})) {
    return KittiDrive(folder, false);
  }
  return std::nullopt;
}

void KittiDrive::search(const fs::path& folder, int depth, std::vector<KittiDrive>& found) {
  if (const std::optional<KittiDrive> drive = at(folder)) return found.push_back(*drive);
  // Only KITTI's own folders are entered: "dataset", "sequences" and dates.
  const std::string name = folder.filename().string();
  const bool leads_on = name == "dataset" || name == "sequences" || name.starts_with("20");
  if (depth > 0 && (depth == 3 || !leads_on)) return;
  for (const fs::path& child : subfolders(folder)) search(child, depth + 1, found);
}

std::vector<KittiDrive> KittiDrive::find(const fs::path& path) {
  std::vector<KittiDrive> found;
  search(whole_path(path), 0, found);
  const auto bare = [](const KittiDrive& drive) { return !drive.has_images(drive.first_camera()); };
  if (found.size() > 1 && !std::ranges::all_of(found, bare)) std::erase_if(found, bare);
  return found;
}

std::optional<KittiDrive> KittiDrive::of_poses(const fs::path& file) {
  const fs::path whole = whole_path(file);
  const fs::path above = whole.parent_path().parent_path();
  for (const fs::path& folder :
       {whole.parent_path(), above / "sequences" / whole.stem(), above / whole.stem()}) {
    std::optional<KittiDrive> drive = at(folder);
    if (drive && drive->poses_file() == whole) return drive;
  }
  return std::nullopt;
}

fs::path KittiDrive::image_folder(int camera) const {
  return folder_ / (raw_ ? fmt::format("image_0{}/data", camera) : fmt::format("image_{}", camera));
}

ByFrame<fs::path> KittiDrive::images(int camera) const {
  const ImageFolder present(image_folder(camera));
  ByFrame<fs::path> numbered;
  for (const auto& [name, file] : present.files()) {
    if (const auto number = frame_number(name)) numbered.emplace(*number, *present.find(name));
  }
  return numbered;
}

bool KittiDrive::has_images(int camera) const { return !images(camera).empty(); }

int KittiDrive::first_camera() const {
  for (const int left : {0, 2}) {
    if (has_images(left) && has_images(left + 1)) return left;
  }
  for (const int only : {0, 2, 1, 3}) {
    if (has_images(only)) return only;
  }
  return 0;
}

fs::path KittiDrive::times_file() const {
  return raw_ ? image_folder(first_camera()).parent_path() / "timestamps.txt"
              : folder_ / "times.txt";
}

fs::path KittiDrive::calibration_file(std::string_view name) const {
  return first_existing({folder_ / name}).value_or((raw_ ? folder_.parent_path() : folder_) / name);
}

std::optional<fs::path> KittiDrive::poses_file() const {
  const std::string own = folder_.filename().string() + ".txt";
  const fs::path above = folder_.parent_path();
  return first_existing({above.parent_path() / "poses" / own, above / "poses" / own,
                         folder_ / "poses.txt", folder_ / own});
}

int frame_of_first_row(std::size_t rows, const ByFrame<fs::path>& images) {
  if (images.empty()) return 0;
  const int first = images.begin()->first;
  return std::cmp_equal(rows, images.rbegin()->first - first + 1) ? first : 0;
}

ByFrame<Nanoseconds> read_kitti_times(const fs::path& file, const ByFrame<fs::path>& images,
                                      std::vector<Warning>& warnings) {
  ByFrame<Nanoseconds> times;
  if (!images.empty() && !is_present(file)) {
    warnings.push_back({at_location(file, 0, "no such file; the frames are taken to be at 10 Hz")});
    for (const auto& [frame, image] : images) times[frame] = frame * kKittiRowStep;
    return times;
  }
  const TextTable table(file, times_as_numbers(read_text(file, 64 * kMebibyte)), warnings);
  if (table.size() == 0 ||
      (!table.header().time_column() && !holds_one_number(table.row(0).cells))) {
    throw InputError(file, table.size() == 0 ? 0 : table.row(0).line,
                     "expected one time on each line, in seconds or as a date such as "
                     "2011-09-26 13:02:25.967790592");
  }
  const std::vector<TimedRow> rows = read_timed_rows(table, {}, warnings).rows;
  if (2 * rows.size() < table.size()) {
    throw InputError(file, 0,
                     fmt::format("only {} of {} rows have a time of their own, so the times were "
                                 "rounded or lost; use the original file",
                                 rows.size(), table.size()));
  }
  const int first = frame_of_first_row(table.size(), images);
  for (std::size_t i = 0; const int place : places_of(rows, table, images.size())) {
    times[first + place] = rows[i++].time;
  }
  return times;
}

}  // namespace slamscope
