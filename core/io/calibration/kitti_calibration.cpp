#include "core/io/calibration/kitti_calibration.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "core/io/files/text_file.h"
#include "core/io/tables/cells.h"
#include "core/io/text/text.h"
#include "core/io/trajectories/pose_numbers.h"
#include "core/model/input_error.h"

namespace slamscope {
namespace {

constexpr std::size_t kProjectionValues = 12;

/// The filled cells of a line. The key's colon ends a cell, whatever the separator.
Cells split_entry(std::string_view line) {
  Cells cells = split_cells(line, detect_separator({&line, 1}));
  std::erase(cells, "");
  if (cells.empty()) return cells;
  const std::string_view first = cells[0];
  if (const std::size_t colon = first.find(':'); colon != std::string_view::npos) {
    cells[0] = trimmed(first.substr(0, colon));
    const Cells rest = split_cells(first.substr(colon + 1), ' ');
    cells.insert(cells.begin() + 1, rest.begin(), rest.end());
  }
  return cells;
}

}  // namespace

KittiCalibration::KittiCalibration(std::filesystem::path file) : file_(std::move(file)) {
  const std::string text = read_text(file_, 4 * kMebibyte);
  int unnamed = 0;
  for (int line = 0; const std::string_view content : lines_of(text)) {
    ++line;
    Cells cells = split_entry(content);
    if (cells.empty()) continue;
    std::string key(cells[0]);
    // Copies that went through numpy have the matrices in order, without their keys.
    if (cells.size() == kProjectionValues && std::ranges::all_of(cells, holds_number) &&
        text.find(':') == std::string::npos) {
      key = fmt::format("P{}", unnamed++);
    } else {
      cells.erase(cells.begin());
    }
    const Entry entry{line, {cells.begin(), cells.end()}};
    Entry& known = entries_.try_emplace(key, entry).first->second;
    if (known.cells != entry.cells) known.contradicted_at = line;
  }
}

bool KittiCalibration::has_cameras() const {
  // OpenCV's stereo calibrations have a P1 too, with its numbers on later lines.
  return std::ranges::any_of(std::array{0, 1, 2, 3}, [&](int camera) {
    return has_camera(camera) && entries_.at(projection_key(camera)).cells.size() > 1;
  });
}

bool KittiCalibration::has_camera(int camera) const {
  return entries_.contains(projection_key(camera));
}

std::string KittiCalibration::projection_key(int camera) const {
  const bool raw = (entries_.empty() && file_.stem() == "calib_cam_to_cam") ||
                   std::ranges::any_of(entries_, [](const auto& entry) {
                     return entry.first.find("_rect_0") == 1;
                   });
  return fmt::format("{}{}", raw ? "P_rect_0" : "P", camera);
}

CameraCalibration KittiCalibration::camera(int camera) const {
  const std::string key = projection_key(camera);
  const std::vector<double> p = numbers(key, kProjectionValues);
  if (p[1] != 0 || p[4] != 0 || p[8] != 0 || p[9] != 0 || p[10] != 1) {
    refuse(key, "expected a rectified camera, row by row: fx 0 cx a, 0 fy cy b, 0 0 1 c");
  }
  CameraCalibration calibration{.file = file_};
  Camera& intrinsics = calibration.intrinsics;
  intrinsics.focal_length = {p[0], p[5]};
  intrinsics.principal_point = {p[2], p[6]};
  if (const std::string size_key = fmt::format("S_rect_0{}", camera); entries_.contains(size_key)) {
    const std::vector<double> size = numbers(size_key, 2);
    if (std::ranges::min(size) < 1 || std::ranges::max(size) > kLongestImageSide) {
      refuse(size_key, "expected the images' width and height in pixels");
    }
    intrinsics.width = static_cast<int>(size[0]);
    intrinsics.height = static_cast<int>(size[1]);
  }
  if (const std::string flaw = projection_flaw(intrinsics); !flaw.empty()) refuse(key, flaw);

  // The last column is K t, for the t that takes camera 0's coordinates to this one's.
  const Vec3 t((p[3] - p[2] * p[11]) / p[0], (p[7] - p[6] * p[11]) / p[5], p[11]);
  if (!is_position(t)) refuse(key, "the last column is out of range");
  calibration.body_from_camera = Se3{So3(), -t};
  return calibration;
}

So3 KittiCalibration::rotation(const std::string& key) const {
  const std::vector<double> r = numbers(key, 9);
  const std::optional<Se3> pose = pose_from_rows(
      std::array{r[0], r[1], r[2], 0.0, r[3], r[4], r[5], 0.0, r[6], r[7], r[8], 0.0});
  if (!pose) refuse(key, "this is not a rotation; check its signs and digits");
  return pose->rotation;
}

Se3 KittiCalibration::transform() const {
  const Vec3 translation(numbers("T", 3).data());
  if (!is_position(translation)) refuse("T", "the position is out of range");
  return {rotation("R"), translation};
}

std::vector<double> KittiCalibration::numbers(const std::string& key, std::size_t count) const {
  const auto found = entries_.find(key);
  if (found == entries_.end()) {
    throw InputError(file_, 0,
                     fmt::format("has no line \"{}:\" with {} numbers; use the file that came with "
                                 "the recording",
                                 key, count));
  }
  const Entry& entry = found->second;
  if (entry.contradicted_at != 0) {
    refuse(key, fmt::format("line {} gives it other values; keep one", entry.contradicted_at));
  }
  std::vector<double> values;
  for (const std::string& cell : entry.cells) {
    const std::optional<double> value = cell_number(cell);
    if (!value && values.size() >= count) break;  // A remark.
    if (!value || !std::isfinite(*value)) refuse(key, excerpt(cell) + " is not a number");
    values.push_back(*value);
  }
  if (values.size() != count) {
    refuse(key, fmt::format("expected {} numbers, found {}", count, values.size()));
  }
  return values;
}

void KittiCalibration::refuse(const std::string& key, std::string_view cause) const {
  throw InputError(file_, entries_.at(key).line, fmt::format("{}: {}", key, cause));
}

}  // namespace slamscope
