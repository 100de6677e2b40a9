#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <vector>

#include "core/model/dataset.h"

namespace slamscope {

/// KITTI ties images, times and poses together by the frame's number.
template <typename Value>
using ByFrame = std::map<int, Value>;

/// Where things are in a sequence of KITTI's odometry benchmark, or in a drive of its raw data.
class KittiDrive {
 public:
  /// The sequences and drives at or under `path`. If any have images, only those.
  static std::vector<KittiDrive> find(const std::filesystem::path& path);
  /// The one whose own truth this file is.
  static std::optional<KittiDrive> of_poses(const std::filesystem::path& file);

  const std::filesystem::path& folder() const { return folder_; }
  bool is_raw() const { return raw_; }
  std::filesystem::path image_folder(int camera) const;
  ByFrame<std::filesystem::path> images(int camera) const;
  /// The left camera of the grey pair or else the colour pair, or else the one camera there is.
  int first_camera() const;
  std::filesystem::path times_file() const;
  /// In the drive's folder, or for raw data in the one above. It need not exist.
  std::filesystem::path calibration_file(std::string_view name) const;
  std::optional<std::filesystem::path> poses_file() const;

 private:
  KittiDrive(std::filesystem::path folder, bool raw) : folder_(std::move(folder)), raw_(raw) {}
  static std::optional<KittiDrive> at(const std::filesystem::path& folder);
  static void search(const std::filesystem::path& folder, int depth,
                     std::vector<KittiDrive>& found);
  bool has_images(int camera) const;

  std::filesystem::path folder_;
  bool raw_;
};

/// The frame of the first row in a file with a row for each frame. That is 0, unless the file was
/// cut down together with the images.
int frame_of_first_row(std::size_t rows, const ByFrame<std::filesystem::path>& images);

/// Reads a column of seconds, or of dates such as 2011-09-26 13:02:25.967790592, taken as UTC.
/// Without the file, the images are 0.1 s apart.
ByFrame<Nanoseconds> read_kitti_times(const std::filesystem::path& file,
                                      const ByFrame<std::filesystem::path>& images,
                                      std::vector<Warning>& warnings);

/// The poses of camera 0, rectified, in a world whose z is up: from `given` unless that is empty,
/// else from the drive's oxts, else from its pose file. Empty if there are none.
GroundTruth read_kitti_truth(const KittiDrive& drive, const std::filesystem::path& given,
                             const ByFrame<Nanoseconds>& times, std::vector<Warning>& warnings);

/// The OXTS unit as the rectified camera 0 sees it. Empty, with a warning, if a file is missing.
std::optional<Se3> read_camera_from_imu(const KittiDrive& drive, std::vector<Warning>& warnings);

/// The rates and accelerations in an oxts folder, along the unit's own axes.
std::vector<ImuSample> read_oxts_imu(const std::filesystem::path& folder,
                                     std::vector<Warning>& warnings);

/// Gives the poses of a KITTI file, as read_trajectory() returns them, the times of the recording
/// that the file lies in. Empty if it lies in none, or that has no times to read.
Trajectory with_recorded_times(const Trajectory& rows, const std::filesystem::path& file);

}  // namespace slamscope
