#include <fmt/core.h>

#include "core/io/calibration/kitti_calibration.h"
#include "core/io/datasets/kitti_drive.h"
#include "core/io/files/folders.h"
#include "core/io/tables/text_table.h"
#include "core/model/input_error.h"

namespace slamscope {

namespace fs = std::filesystem;

std::optional<Se3> read_camera_from_imu(const KittiDrive& drive, std::vector<Warning>& warnings) {
  std::vector<KittiCalibration> chain;
  for (const char* name :
       {"calib_cam_to_cam.txt", "calib_velo_to_cam.txt", "calib_imu_to_velo.txt"}) {
    const fs::path file = drive.calibration_file(name);
    if (!is_present(file)) {
      warnings.push_back({at_location(
          file, 0, "no such file, so oxts cannot be moved to the camera, and is not used")});
      return std::nullopt;
    }
    chain.emplace_back(file);
  }
  return Se3{chain[0].rotation("R_rect_00")} * chain[1].transform() * chain[2].transform();
}

std::vector<ImuSample> read_oxts_imu(const fs::path& folder, std::vector<Warning>& warnings) {
  constexpr std::size_t kAccelColumn = 11;
  constexpr std::size_t kGyroColumn = 17;
  const fs::path stamps = folder / "timestamps.txt";
  if (!is_present(stamps)) {
    throw InputError(folder, 0,
                     "has no timestamps.txt; a KITTI drive's IMU is the oxts folder of its _sync "
                     "or, at 100 Hz, of its _extract download");
  }
  std::vector<ImuSample> samples;
  const ByFrame<Nanoseconds> times = read_kitti_times(stamps, {}, warnings);
  for (const auto& [number, time] : times) {
    const fs::path file = folder / fmt::format("data/{:010}.txt", number);
    if (!is_present(file)) continue;
    const TextTable table(file, warnings);
    if (table.size() == 0) continue;
    table.require_width(kGyroColumn + 3, "an oxts record, with ax, ay, az and wx, wy, wz");
    const auto vector_at = [&](std::size_t column) {
      const TextTable::Row row = table.row(0);
      return Vec3(table.number(row, column), table.number(row, column + 1),
                  table.number(row, column + 2));
    };
    const ImuSample sample{
        .time = time, .gyro = vector_at(kGyroColumn), .accel = vector_at(kAccelColumn)};
    if (sample.gyro.allFinite() && sample.accel.allFinite()) samples.push_back(sample);
  }
  if (samples.size() < 2) throw InputError(folder / "data", 0, "holds no series of oxts records");
  if (samples.size() < times.size()) {
    warnings.push_back({at_location(folder, 0,
                                    fmt::format("{} of {} times have no rates and accelerations",
                                                times.size() - samples.size(), times.size()))});
  }
  return samples;
}

}  // namespace slamscope
