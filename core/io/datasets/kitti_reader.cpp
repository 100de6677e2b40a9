#include <algorithm>

#include <fmt/format.h>

#include "core/io/calibration/imu_calibration.h"
#include "core/io/calibration/kitti_calibration.h"
#include "core/io/datasets/file_recording.h"
#include "core/io/datasets/kitti_drive.h"
#include "core/io/datasets/readers.h"
#include "core/io/files/folders.h"
#include "core/io/images/image_index.h"
#include "core/io/sensors/imu_file.h"
#include "core/io/trajectories/truth_file.h"
#include "core/model/input_error.h"

namespace slamscope {
namespace {

namespace fs = std::filesystem;

KittiDrive only_drive(const fs::path& path) {
  const std::vector<KittiDrive> drives = KittiDrive::find(path);
  if (drives.size() == 1) return drives[0];
  std::vector<std::string> names;
  names.reserve(drives.size());
  for (const KittiDrive& drive : drives) {
    names.push_back(drive.folder().lexically_relative(whole_path(path)).string());
  }
  throw InputError(path, 0,
                   fmt::format("holds {} KITTI recordings; give the folder of one: {}",
                               drives.size(), fmt::join(names, ", ")));
}

class KittiReader {
 public:
  KittiReader(KittiDrive drive, const OpenOptions& options)
      : drive_(std::move(drive)), options_(options), left_(drive_.first_camera()) {}

  Dataset read() && {
    const ByFrame<fs::path> images = drive_.images(left_);
    const ByFrame<Nanoseconds> times = read_kitti_times(drive_.times_file(), images, warnings_);
    if (images.empty() || options_.truth_only) {
      if (!options_.truth_only) warn(drive_.image_folder(left_), "no images here");
      for (const auto& [frame, time] : times) streams_.frame_times.push_back(time);
    } else {
      choose_frames(images, times);
      read_cameras(images);
    }
    GroundTruth truth = read_kitti_truth(drive_, options_.truth, times, warnings_);
    if (!options_.supplements.imu.empty()) {
      add_imu(truth);
    } else if (!options_.supplements.imu_calibration.empty()) {
      throw InputError(options_.supplements.imu_calibration, 0,
                       "describes no IMU; choose one with --imu DRIVE/oxts");
    }
    const std::string name = drive_.folder().filename().string();
    return {.name = drive_.is_raw() ? name : "KITTI " + name,
            .format = drive_.is_raw() ? "KITTI raw" : "KITTI odometry",
            .recording = std::make_shared<FileRecording>(std::move(streams_), std::move(images_),
                                                         std::vector<Features>()),
            .truth = std::move(truth),
            .warnings = std::move(warnings_)};
  }

 private:
  void warn(const fs::path& file, std::string_view text, std::optional<Nanoseconds> time = {}) {
    warnings_.push_back({at_location(file, 0, text), time});
  }

  /// Those with both an image and a time.
  void choose_frames(const ByFrame<fs::path>& images, const ByFrame<Nanoseconds>& times) {
    std::optional<Nanoseconds> hole;
    for (const auto& [frame, time] : times) {
      if (images.contains(frame)) {
        frames_.push_back(frame);
        streams_.frame_times.push_back(time);
      } else if (!hole && !frames_.empty() && frame < images.rbegin()->first) {
        hole = time;
      }
    }
    const std::string folder = drive_.image_folder(left_).string();
    if (frames_.empty()) {
      throw InputError(drive_.times_file(), 0,
                       fmt::format("has times for frames {} to {}, but the images in {} are {} to "
                                   "{}; use the file that came with them",
                                   times.begin()->first, times.rbegin()->first, folder,
                                   images.begin()->first, images.rbegin()->first));
    }
    if (frames_.size() < times.size()) {
      warn(drive_.times_file(),
           fmt::format("{} of the {} frames have no image in {}, and are left out",
                       times.size() - frames_.size(), times.size(), folder),
           hole);
    }
    if (frames_.size() < images.size()) {
      warn(drive_.times_file(),
           fmt::format("{} of the {} images in {} have no time here, and are left out",
                       images.size() - frames_.size(), images.size(), folder));
    }
  }

  std::vector<StoredImage> files_of(const ByFrame<fs::path>& images) const {
    std::vector<StoredImage> files;
    files.reserve(frames_.size());
    for (const int frame : frames_) {
      files.push_back({images.contains(frame) ? images.at(frame) : fs::path()});
    }
    return files;
  }

  fs::path calibration_file() const {
    if (!options_.calibration.empty()) return options_.calibration;
    fs::path own = drive_.calibration_file(drive_.is_raw() ? "calib_cam_to_cam.txt" : "calib.txt");
    if (!is_present(own)) throw missing_calibration(own);
    return own;
  }

  /// The left camera and, if the file has it, the right one, each with its mounting.
  std::vector<CameraCalibration> calibrated_cameras(const KittiCalibration& kitti) const {
    if (kitti.has_cameras() || options_.calibration.empty()) {
      std::vector<CameraCalibration> cameras{kitti.camera(left_)};
      if (kitti.has_camera(left_ + 1)) cameras.push_back(kitti.camera(left_ + 1));
      return cameras;
    }
    std::vector<CameraCalibration> cameras = read_camera_calibration(kitti.file());
    const std::optional<Se3> left_from_right =
        cameras.size() > 1 ? first_from_second(cameras[0], cameras[1]) : std::nullopt;
    cameras.resize(left_from_right ? 2 : 1);
    cameras[0].body_from_camera = Se3();
    if (left_from_right) cameras[1].body_from_camera = left_from_right;
    return cameras;
  }

  void add_camera(std::vector<StoredImage> files, CameraCalibration& camera) {
    images_.emplace_back(std::move(files), camera);
    streams_.rig.cameras.push_back({camera.intrinsics, *camera.body_from_camera});
  }

  void read_cameras(const ByFrame<fs::path>& left_images) {
    const KittiCalibration kitti(calibration_file());
    std::vector<CameraCalibration> cameras = calibrated_cameras(kitti);
    add_camera(files_of(left_images), cameras[0]);

    const auto go_on_alone = [&](const fs::path& file, const std::string& cause) {
      warn(file, cause + "; going on with one camera");
    };
    const int other = left_ ^ 1;
    std::vector<StoredImage> files = files_of(drive_.images(other));
    if (std::ranges::all_of(files, &StoredImage::empty)) {
      return go_on_alone(drive_.image_folder(other), "no images of these frames");
    }
    if (cameras.size() < 2) {
      return go_on_alone(kitti.file(), kitti.has_cameras()
                                           ? fmt::format("has no {}, the right camera",
                                                         kitti.projection_key(other))
                                           : "has no second camera with its mounting");
    }
    if ((cameras[0].body_from_camera->inverse() * *cameras[1].body_from_camera).translation.x() <=
        0) {
      return go_on_alone(kitti.file(),
                         "does not put the right camera to the right of the left one (the fourth "
                         "number of its matrix is minus focal length times baseline)");
    }
    warn_of_lacking_right_images(drive_.image_folder(other), files, streams_.frame_times,
                                 warnings_);
    add_camera(std::move(files), cameras[1]);
  }

  /// The IMU becomes the body, of the cameras and of the truth.
  void add_imu(GroundTruth& truth) {
    // Of the OXTS RT3003 in a car. KITTI states none.
    constexpr ImuModel kOxts{
        .gyro_noise = 2e-4, .gyro_bias_walk = 1e-5, .accel_noise = 1e-2, .accel_bias_walk = 1e-3};
    const Supplements& given = options_.supplements;
    const std::optional<Se3> camera_from_imu = read_camera_from_imu(drive_, warnings_);
    if (!camera_from_imu) {
      throw InputError(drive_.folder(), 0,
                       "has no use for --imu without calib_cam_to_cam.txt, calib_velo_to_cam.txt "
                       "and calib_imu_to_velo.txt, which say where the IMU is");
    }
    streams_.imu = read_oxts_imu(given.imu, warnings_);
    if (streams_.imu.back().time < streams_.frame_times.front() ||
        streams_.imu.front().time > streams_.frame_times.back())
      throw InputError(given.imu, 0, "shares no time with the images, so it is of another drive");
    streams_.rig.imu =
        given.imu_calibration.empty() ? kOxts : read_imu_calibration(given.imu_calibration).model;
    streams_.rig.imu->rate_hz = 1 / to_seconds(sample_interval(streams_.imu));
    for (MountedCamera& camera : streams_.rig.cameras)
      camera.body_from_camera = camera_from_imu->inverse() * camera.body_from_camera;
    change_body(truth, *camera_from_imu);
  }

  KittiDrive drive_;
  OpenOptions options_;
  int left_;
  std::vector<int> frames_;  ///< KITTI's number of each frame.
  Recording::Streams streams_;
  std::vector<ImageSequence> images_;
  std::vector<Warning> warnings_;
};

}  // namespace

bool is_kitti(const fs::path& path) { return !KittiDrive::find(path).empty(); }

Dataset open_kitti(const fs::path& path, const OpenOptions& options) {
  return KittiReader(only_drive(path), options).read();
}

}  // namespace slamscope
