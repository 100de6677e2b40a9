#include "core/io/euroc_reader.h"

#include <algorithm>

#include <fmt/core.h>

#include "core/io/aiding_files.h"
#include "core/io/file_recording.h"
#include "core/io/folders.h"
#include "core/io/image_index.h"
#include "core/io/imu_file.h"
#include "core/io/measurement_files.h"
#include "core/io/truth_file.h"
#include "core/model/input_error.h"

namespace slamscope {
namespace {

namespace fs = std::filesystem;

fs::path sensors_folder(const fs::path& path) {
  return fs::is_directory(path / "mav0") ? path / "mav0" : path;
}

std::string title_of(const fs::path& sensors) {
  const fs::path folder = whole_path(sensors);
  return (folder.filename() == "mav0" ? folder.parent_path() : folder).filename().string();
}

void require_size(const CameraCalibration& camera) {
  if (camera.intrinsics.width > 0) return;
  throw InputError(camera.file, 0, "gives no image size; add \"resolution: [width, height]\"");
}

/// Gathers one recording, sensor by sensor.
class EurocReader {
 public:
  EurocReader(const fs::path& path, const OpenOptions& options)
      : root_(sensors_folder(path)), options_(options) {
    if (!options.calibration.empty()) given_ = read_camera_calibration(options.calibration);
  }

  Dataset read() && {
    read_imu();
    if (!options_.truth_only) {
      read_left_camera();
      if (!images_.empty()) read_right_camera();
      if (!measurements_.empty()) read_right_measurements();
      read_aiding(root_, body_from_imu_.inverse(), streams_, warnings_);
    }
    if (streams_.frame_times.empty() && streams_.rig.imu) tick_through(streams_.imu);
    GroundTruth truth = read_ground_truth();
    if (streams_.frame_times.empty()) tick_through(truth.trajectory);
    if (streams_.rig.imu) {
      check_imu_coverage(root_ / "imu0/data.csv", streams_.imu, streams_.frame_times.front(),
                         streams_.frame_times.back(), warnings_);
    }
    return {.name = title_of(root_),
            .format = "EuRoC",
            .recording = std::make_shared<FileRecording>(std::move(streams_), std::move(images_),
                                                         std::move(measurements_)),
            .truth = std::move(truth),
            .warnings = std::move(warnings_)};
  }

 private:
  void warn(const fs::path& file, std::string_view text, std::optional<Nanoseconds> time = {}) {
    warnings_.push_back({at_location(file, 0, text), time});
  }

  void read_imu() {
    const fs::path data = root_ / "imu0/data.csv";
    const fs::path sensor = root_ / "imu0/sensor.yaml";
    if (!fs::exists(data)) {
      if (fs::exists(data.parent_path())) warn(data, "no such file; going on without an IMU");
      return;
    }
    const ImuCalibration imu = fs::exists(sensor) ? read_imu_calibration(sensor) : ImuCalibration();
    std::vector<ImuSample> samples = read_imu_file(data, imu, warnings_);
    if (samples.size() < 2) {
      warn(data, "holds no series of samples; going on without an IMU");
      return;
    }
    if (!fs::exists(sensor)) warn(sensor, "no such file; assuming the noise of a common MEMS IMU");
    streams_.rig.imu = imu.model;
    streams_.rig.imu->rate_hz = imu.rate_hz.value_or(1 / to_seconds(sample_interval(samples)));
    streams_.imu = std::move(samples);
    body_from_imu_ = imu.body_from_imu;
  }

  /// The given file's, with the mounting from the camera's own file if it has none.
  std::optional<CameraCalibration> calibration_of(std::size_t camera) const {
    const fs::path own_file = root_ / fmt::format("cam{}/sensor.yaml", camera);
    if (camera >= given_.size()) {
      if (!fs::exists(own_file)) return std::nullopt;
      const std::vector<CameraCalibration> own = read_camera_calibration(own_file);
      return own[std::min(camera, own.size() - 1)];
    }
    CameraCalibration given = given_[camera];
    if (!given.body_from_camera && !given.camera_from_previous && fs::exists(own_file)) {
      const YamlNode own = load_yaml(own_file);
      if (const YamlNode* mounting = own.find("T_BS")) {
        given.body_from_camera = read_transform(*mounting);
      }
    }
    return given;
  }

  /// In the rig's frame, which is the IMU's.
  std::optional<Se3> mounting_of(const CameraCalibration& camera) const {
    if (camera.body_from_camera) {
      return camera.body_is_imu ? *camera.body_from_camera
                                : body_from_imu_.inverse() * *camera.body_from_camera;
    }
    if (!camera.camera_from_previous || streams_.rig.cameras.empty()) return std::nullopt;
    return streams_.rig.cameras.back().body_from_camera * camera.camera_from_previous->inverse();
  }

  void read_left_camera() {
    std::optional<CameraCalibration> camera = calibration_of(0);
    std::vector<fs::path> files;
    for (StampedImage& image :
         list_images(root_ / "cam0/data.csv", root_ / "cam0/data", warnings_)) {
      streams_.frame_times.push_back(image.time);
      files.push_back(std::move(image.file));
    }
    if (const fs::path measured = root_ / "features0/data.csv";
        files.empty() && fs::exists(measured)) {
      MeasuredFrames frames = read_measurements(measured, warnings_);
      streams_.frame_times = std::move(frames.times);
      measurements_ = std::move(frames.features);
    }
    if (!camera) {
      if (streams_.frame_times.empty()) return;
      throw missing_calibration(root_ / "cam0/sensor.yaml");
    }
    if (!files.empty()) images_.emplace_back(std::move(files), *camera);
    require_size(*camera);
    const std::optional<Se3> mounting = mounting_of(*camera);
    if (!mounting && streams_.rig.imu) {
      warn(camera->file,
           "does not say how the camera is mounted, so it is taken to share the IMU's axes, which "
           "is rarely so; add T_BS or T_cam_imu");
    }
    streams_.rig.cameras.push_back({camera->intrinsics, mounting.value_or(Se3())});
    tick_rate_hz_ = camera->rate_hz.value_or(tick_rate_hz_);
    time_shift_ = camera->time_shift;
    for (Nanoseconds& time : streams_.frame_times) time += time_shift_;
  }

  /// With its mounting in the rig's frame. Without one it is of no use, and gets a warning.
  std::optional<CameraCalibration> right_calibration() {
    std::optional<CameraCalibration> camera = calibration_of(1);
    if (camera) camera->body_from_camera = mounting_of(*camera);
    if (camera && camera->body_from_camera) return camera;
    warn(root_ / "cam1", "no calibration with its mounting; going on with one camera");
    return std::nullopt;
  }

  void read_right_camera() {
    const fs::path folder = root_ / "cam1";
    if (!fs::exists(folder)) return;
    std::vector<StampedImage> images = list_images(folder / "data.csv", folder / "data", warnings_);
    for (StampedImage& image : images) image.time += time_shift_;
    std::vector<fs::path> files = images_at(images, streams_.frame_times);
    if (std::ranges::all_of(files, &fs::path::empty)) {
      return warn(folder, "no image has the time of one of cam0; going on with one camera");
    }
    std::optional<CameraCalibration> camera = right_calibration();
    if (!camera) return;
    warn_of_lacking_right_images(folder, files, streams_.frame_times, warnings_);
    images_.emplace_back(std::move(files), *camera);
    streams_.rig.cameras.push_back({camera->intrinsics, *camera->body_from_camera});
  }

  void read_right_measurements() {
    const fs::path file = root_ / "features1/data.csv";
    if (!fs::exists(file)) return;
    const std::optional<CameraCalibration> camera = right_calibration();
    if (!camera) return;
    require_size(*camera);
    streams_.rig.cameras.push_back({camera->intrinsics, *camera->body_from_camera});
    MeasuredFrames right = read_measurements(file, warnings_);
    const std::vector<Nanoseconds>& times = streams_.frame_times;
    std::size_t unpaired = 0;
    for (std::size_t i = 0; i < right.times.size(); ++i) {
      const auto [frame, end] = std::ranges::equal_range(times, right.times[i] + time_shift_);
      if (frame == end) {
        unpaired += right.features[i].tracks.size();
        continue;
      }
      Features& features = measurements_[static_cast<std::size_t>(frame - times.begin())];
      features.right_tracks = std::move(right.features[i].tracks);
      unpaired += std::erase_if(features.right_tracks, [&](const Track& track) {
        return features.find_track(track.id) == nullptr;
      });
    }
    if (unpaired > 0) {
      warn(file,
           fmt::format("{} rows have none of the same time and id in features0, and are left out",
                       unpaired));
    }
  }

  GroundTruth read_ground_truth() {
    GroundTruth truth;
    Se3 body_from_tracked;
    if (!options_.truth.empty())
      truth = read_truth(options_.truth, streams_.frame_times, warnings_);
    for (const char* name : {"state_groundtruth_estimate0", "mocap0"}) {
      if (!truth.trajectory.empty() || !fs::exists(root_ / name / "data.csv")) continue;
      truth = read_truth(root_ / name / "data.csv", streams_.frame_times, warnings_);
      if (const fs::path sensor = root_ / name / "sensor.yaml"; fs::exists(sensor)) {
        const YamlNode yaml = load_yaml(sensor);
        if (const YamlNode* mounting = yaml.find("T_BS"))
          body_from_tracked = read_transform(*mounting);
      }
    }
    change_body(truth, body_from_tracked.inverse() * body_from_imu_);
    if (const fs::path file = root_ / "landmarks0/data.csv"; fs::exists(file)) {
      truth.landmarks = read_landmarks(file, warnings_);
    }
    return truth;
  }

  /// Makes frames for a recording without images.
  template <typename Stamped>
  void tick_through(const std::vector<Stamped>& stream) {
    if (stream.empty()) {
      throw InputError(root_, 0,
                       "holds no images (cam0/data), IMU samples (imu0/data.csv) or truth");
    }
    streams_.frame_times =
        regular_frames(root_, stream.front().time, stream.back().time, tick_rate_hz_);
  }

  fs::path root_;
  OpenOptions options_;
  std::vector<CameraCalibration> given_;
  Se3 body_from_imu_;
  double tick_rate_hz_ = 20;
  Nanoseconds time_shift_ = 0;
  Recording::Streams streams_;
  std::vector<ImageSequence> images_;
  std::vector<Features> measurements_;
  std::vector<Warning> warnings_;
};

}  // namespace

bool is_euroc(const fs::path& path) {
  const fs::path root = sensors_folder(path);
  return fs::is_directory(root / "cam0") || fs::is_directory(root / "imu0") ||
         fs::is_directory(root / "state_groundtruth_estimate0");
}

Dataset open_euroc(const fs::path& path, const OpenOptions& options) {
  return EurocReader(path, options).read();
}

}  // namespace slamscope
