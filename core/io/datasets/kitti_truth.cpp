#include <cmath>

#include <fmt/core.h>

#include "core/io/datasets/kitti_drive.h"
#include "core/io/files/folders.h"
#include "core/io/tables/text_table.h"
#include "core/io/trajectories/truth_file.h"
#include "core/io/trajectory_file.h"
#include "core/model/input_error.h"

namespace slamscope {
namespace {

namespace fs = std::filesystem;

void move_world(Trajectory& poses, const Se3& new_from_old) {
  for (StampedPose& pose : poses) pose.world_from_body = new_from_old * pose.world_from_body;
}

/// KITTI's world is its first camera, with y down. A car's camera is about upright, which tells
/// that world from one whose z is up already.
void turn_z_up(GroundTruth& truth) {
  if (truth.trajectory.empty() || !truth.states.empty()) return;
  const Vec3 down = truth.trajectory.front().world_from_body.rotation * Vec3::UnitY();
  if (down.y() <= -down.z()) return;
  move_world(truth.trajectory, {So3(Eigen::Quaterniond(0.5, -0.5, 0.5, -0.5))});
}

std::size_t row_count(const Trajectory& rows) {
  return static_cast<std::size_t>(rows.back().time / kKittiRowStep) + 1;
}

Trajectory stamped(const Trajectory& rows, const KittiDrive& drive,
                   const ByFrame<Nanoseconds>& times) {
  const int first = frame_of_first_row(row_count(rows), drive.images(drive.first_camera()));
  Trajectory poses;
  for (const StampedPose& row : rows) {
    const auto time = times.find(first + static_cast<int>(row.time / kKittiRowStep));
    if (time != times.end()) poses.push_back({time->second, row.world_from_body});
  }
  return poses;
}

GroundTruth read_poses(const fs::path& file, const KittiDrive& drive,
                       const ByFrame<Nanoseconds>& times, std::vector<Warning>& warnings) {
  const TrajectoryFile read = read_trajectory(file);
  if (read.has_times()) {
    return read_truth(file, {times.begin()->second, times.rbegin()->second}, warnings);
  }
  warnings.insert(warnings.end(), read.warnings.begin(), read.warnings.end());
  if (const std::size_t rows = row_count(read.trajectory); rows != times.size()) {
    warnings.push_back({at_location(
        file, 0,
        fmt::format("has {} poses for {} times; each row is taken to be of the frame of its number",
                    rows, times.size()))});
  }
  return {.trajectory = stamped(read.trajectory, drive, times)};
}

/// Latitude and longitude in degrees, altitude, roll, pitch and yaw. Empty if there is no fix.
std::optional<Vec6> read_fix(const fs::path& file, std::vector<Warning>& warnings) {
  if (!is_present(file)) return std::nullopt;
  const TextTable table(file, warnings);
  if (table.size() == 0) return std::nullopt;
  table.require_width(6, "latitude, longitude, altitude, roll, pitch, yaw");
  const TextTable::Row row = table.row(0);
  Vec6 fix;
  for (int i = 0; i < 6; ++i) fix[i] = table.number(row, static_cast<std::size_t>(i));
  if (!fix.allFinite()) return std::nullopt;
  if (std::abs(fix[0]) >= 90 || std::abs(fix[1]) > 360 || std::abs(fix[2]) > 1e5 ||
      fix.tail<3>().cwiseAbs().maxCoeff() > 360 * kDegree) {
    throw InputError(file, row.line,
                     "expected latitude and longitude in degrees, altitude in metres, and roll, "
                     "pitch and yaw in radians");
  }
  return fix;
}

/// East, north and up, by the Mercator projection that is true to scale at `latitude`.
Se3 pose_of(const Vec6& fix, double latitude) {
  constexpr double kEarthRadius = 6'378'137;
  const double radius = kEarthRadius * std::cos(latitude * kDegree);
  return {
      So3::about_z(fix[5]) * So3::exp(fix[4] * Vec3::UnitY()) * So3::exp(fix[3] * Vec3::UnitX()),
      {radius * fix[1] * kDegree, radius * std::asinh(std::tan(fix[0] * kDegree)), fix[2]}};
}

/// The world begins at the first camera, and has x along the level part of its axis.
Trajectory read_oxts(const KittiDrive& drive, const ByFrame<Nanoseconds>& times,
                     std::vector<Warning>& warnings) {
  const fs::path folder = drive.folder() / "oxts/data";
  if (!is_present(folder)) return {};
  const std::optional<Se3> camera_from_imu = read_camera_from_imu(drive, warnings);
  if (!camera_from_imu) return {};
  Trajectory poses;
  std::optional<double> latitude;
  std::optional<Nanoseconds> first_gap;
  for (const auto& [frame, time] : times) {
    const std::optional<Vec6> fix = read_fix(folder / fmt::format("{:010}.txt", frame), warnings);
    if (!fix) {
      first_gap = first_gap.value_or(time);
      continue;
    }
    latitude = latitude.value_or(fix->x());
    poses.push_back({time, pose_of(*fix, *latitude) * camera_from_imu->inverse()});
  }
  if (first_gap) {
    warnings.push_back({at_location(folder, 0,
                                    fmt::format("{} of {} frames have no position here",
                                                times.size() - poses.size(), times.size())),
                        first_gap});
  }
  if (poses.empty()) return {};
  const Se3 start = poses.front().world_from_body;
  const Vec3 ahead = start.rotation * Vec3::UnitZ();
  move_world(poses,
             Se3{So3::about_z(std::atan2(ahead.y(), ahead.x())), start.translation}.inverse());
  return poses;
}

}  // namespace

GroundTruth read_kitti_truth(const KittiDrive& drive, const fs::path& given,
                             const ByFrame<Nanoseconds>& times, std::vector<Warning>& warnings) {
  GroundTruth truth;
  if (given.empty()) truth.trajectory = read_oxts(drive, times, warnings);
  const std::optional<fs::path> file = given.empty() ? drive.poses_file() : given;
  if (truth.trajectory.empty() && file) {
    truth = read_poses(*file, drive, times, warnings);
    turn_z_up(truth);
  }
  return truth;
}

Trajectory with_recorded_times(const Trajectory& rows, const fs::path& file) {
  const std::optional<KittiDrive> drive = KittiDrive::of_poses(file);
  if (!drive) return {};
  try {
    std::vector<Warning> unused;
    return stamped(
        rows, *drive,
        read_kitti_times(drive->times_file(), drive->images(drive->first_camera()), unused));
  } catch (const InputError&) {
    return {};  // Nobody asked for the recording, and the rows can still be paired.
  }
}

}  // namespace slamscope
