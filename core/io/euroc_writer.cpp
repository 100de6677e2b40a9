#include "core/io/euroc_writer.h"

#include <fmt/format.h>
#include <opencv2/imgcodecs.hpp>
#include <unistd.h>

#include "core/io/atomic_file.h"
#include "core/io/measurement_files.h"
#include "core/io/pose_numbers.h"
#include "core/io/trajectory_file.h"
#include "core/model/input_error.h"
#include "core/model/statistics.h"

namespace slamscope {
namespace {

namespace fs = std::filesystem;
using Progress = std::function<void(int, int)>;

std::string sensor_yaml(std::string_view type, const Se3& body_from_sensor, double rate_hz) {
  const std::array<double, 12> rows = rows_of(body_from_sensor);
  std::string text = fmt::format("sensor_type: {}\nT_BS:\n  cols: 4\n  rows: 4\n  data: [", type);
  for (std::size_t i = 0; i < rows.size(); i += 4) {
    text += fmt::format("{},\n         ", fmt::join(std::span(rows).subspan(i, 4), ", "));
  }
  return text + fmt::format("0, 0, 0, 1]\nrate_hz: {}\n", rate_hz);
}

std::string camera_yaml(const MountedCamera& mounted, double rate_hz) {
  const Camera& camera = mounted.intrinsics;
  const std::size_t coefficients = camera.distortion[4] == 0 ? 4 : 5;
  return sensor_yaml("camera", mounted.body_from_camera, rate_hz) +
         fmt::format(
             "resolution: [{}, {}]\ncamera_model: pinhole\nintrinsics: [{}, {}, {}, {}]\n"
             "distortion_model: {}\ndistortion_coefficients: [{}]\n",
             camera.width, camera.height, camera.focal_length.x(), camera.focal_length.y(),
             camera.principal_point.x(), camera.principal_point.y(),
             camera.lens == Lens::equidistant ? "equidistant" : "radial-tangential",
             fmt::join(std::span(camera.distortion).first(coefficients), ", "));
}

double frame_rate(const std::vector<Nanoseconds>& times) {
  std::vector<double> rates;
  for (std::size_t i = 1; i < times.size(); ++i) {
    rates.push_back(1 / to_seconds(times[i] - times[i - 1]));
  }
  return rates.empty() ? 20 : median(std::move(rates));
}

void write_imu(const Recording& recording, const fs::path& folder) {
  const ImuModel& model = *recording.rig().imu;
  write_file_atomically(
      folder / "sensor.yaml",
      sensor_yaml("imu", Se3(), model.rate_hz) +
          fmt::format("gyroscope_noise_density: {}\ngyroscope_random_walk: {}\n"
                      "accelerometer_noise_density: {}\naccelerometer_random_walk: {}\n",
                      model.gyro_noise, model.gyro_bias_walk, model.accel_noise,
                      model.accel_bias_walk));
  std::string text = "#timestamp [ns]" + axis_labels("w_RS_S", "rad s^-1") +
                     axis_labels("a_RS_S", "m s^-2") + '\n';
  for (const ImuSample& sample : recording.imu()) {
    text +=
        fmt::format("{},{},{}\n", sample.time, joined(sample.gyro, ","), joined(sample.accel, ","));
  }
  write_file_atomically(folder / "data.csv", text);
}

void write_images(const Recording& recording, const fs::path& root, const Progress& progress) {
  const auto cameras = static_cast<int>(recording.rig().cameras.size());
  std::string index = "#timestamp [ns],filename\n";
  std::vector<unsigned char> png;
  for (int frame = 0; frame < recording.frame_count(); ++frame) {
    const Nanoseconds time = recording.frame_times()[static_cast<std::size_t>(frame)];
    index += fmt::format("{0},{0}.png\n", time);
    for (int camera = 0; camera < cameras; ++camera) {
      cv::imencode(".png", recording.image(frame, camera), png);
      write_file_atomically(root / fmt::format("cam{}/data/{}.png", camera, time),
                            {reinterpret_cast<const char*>(png.data()), png.size()});
    }
    if (progress) progress(frame + 1, recording.frame_count());
  }
  for (int camera = 0; camera < cameras; ++camera) {
    write_file_atomically(root / fmt::format("cam{}/data.csv", camera), index);
  }
}

void write_sensors(const Dataset& dataset, const fs::path& root, const Progress& progress) {
  const Recording& recording = *dataset.recording;
  const std::vector<MountedCamera>& cameras = recording.rig().cameras;
  for (std::size_t i = 0; i < cameras.size(); ++i) {
    write_file_atomically(root / fmt::format("cam{}/sensor.yaml", i),
                          camera_yaml(cameras[i], frame_rate(recording.frame_times())));
  }
  if (recording.rig().imu) write_imu(recording, root / "imu0");
  const GroundTruth& truth = dataset.truth;
  if (!truth.trajectory.empty()) {
    write_trajectory(root / "state_groundtruth_estimate0/data.csv", truth.trajectory,
                     TrajectoryFormat::euroc, truth.states);
  }
  if (!truth.landmarks.empty()) write_landmarks(root / "landmarks0/data.csv", truth.landmarks);

  if (recording.has_images()) {
    write_images(recording, root, progress);
    return;
  }
  if (recording.frame_count() > 0 && recording.measurements(0)) {
    write_measurements(root / "features0/data.csv", recording);
  }
  if (progress) progress(recording.frame_count(), recording.frame_count());
}

}  // namespace

void write_euroc(const Dataset& dataset, const fs::path& folder, const Progress& progress) {
  create_folder(folder);
  const fs::path root = folder / "mav0";
  std::error_code ignored;
  if (fs::exists(root, ignored)) {
    throw InputError(root, 0, "a recording is already there; remove it, or choose another folder");
  }
  const fs::path partial = folder / fmt::format("mav0.partial-{}", getpid());
  try {
    write_sensors(dataset, partial, progress);
    fs::rename(partial, root);
  } catch (...) {
    fs::remove_all(partial, ignored);
    throw;
  }
}

}  // namespace slamscope
