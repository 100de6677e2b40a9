#include "core/io/calibration/calibration.h"

#include <algorithm>

#include <fmt/core.h>

#include "core/io/calibration/kitti_calibration.h"
#include "core/io/supplements.h"
#include "core/io/text/text.h"
#include "core/io/trajectories/pose_numbers.h"
#include "core/model/input_error.h"

namespace slamscope {
namespace {

/// Row by row.
std::vector<double> matrix_numbers(const YamlNode& node) {
  std::vector<double> numbers;
  for (const YamlNode& item : (node.is_map() ? node.at("data") : node).items()) {
    if (item.is_list()) {
      std::ranges::copy(item.numbers(), std::back_inserter(numbers));
    } else {
      numbers.push_back(item.number());
    }
  }
  return numbers;
}

int side(const YamlNode& node) {
  return static_cast<int>(node.integer_between(1, kLongestImageSide));
}

void read_size(const YamlNode& map, Camera& camera) {
  if (const YamlNode* size = map.find("resolution")) {
    if (size->items().size() != 2) size->refuse("expected [width, height]");
    camera.width = side(size->items()[0]);
    camera.height = side(size->items()[1]);
  }
  const YamlNode* width = map.find_any({"image_width", "width", "Camera.width"});
  const YamlNode* height = map.find_any({"image_height", "height", "Camera.height"});
  if (width != nullptr && height != nullptr) {
    camera.width = side(*width);
    camera.height = side(*height);
  }
}

/// `values` are fx, fy, cx, cy.
void set_projection(const YamlNode& source, const std::vector<double>& values, Camera& camera) {
  camera.focal_length = {values[0], values[1]};
  camera.principal_point = {values[2], values[3]};
  if (const std::string flaw = projection_flaw(camera); !flaw.empty()) source.refuse(flaw);
}

Lens lens_in(const YamlNode& map) {
  if (const YamlNode* model = map.find("camera_model")) {
    if (lower_case(model->text()) != "pinhole") {
      model->refuse(excerpt(model->text()) +
                    " is not supported; calibrate as pinhole, with radial-tangential or "
                    "equidistant distortion");
    }
  }
  const YamlNode* model = map.find_any({"distortion_model", "Camera.type"});
  if (model == nullptr) {
    const bool fisheye = map.number_or("fisheye_model", 0) != 0;
    return fisheye ? Lens::equidistant : Lens::radial_tangential;
  }
  const std::string name = lower_case(model->text());
  for (const std::string_view known : {"equidistant", "equi", "fisheye", "kannalabrandt8"}) {
    if (name == known) return Lens::equidistant;
  }
  for (const std::string_view known :
       {"radial-tangential", "radial_tangential", "radtan", "none", "plumb_bob",
        "rational_polynomial", "pinhole", "rectified"}) {
    if (name == known) return Lens::radial_tangential;
  }
  model->refuse(excerpt(model->text()) + " is not supported; use radial-tangential or equidistant");
}

void read_distortion(const YamlNode& map, Camera& camera) {
  const YamlNode* node = map.find_any({"distortion_coefficients", "distortion_coeffs",
                                       "dist_coeffs", "dist_coeff", "distCoeffs", "D", "d"});
  if (node == nullptr) {
    const YamlNode* model = map.find("distortion_model");
    if (model == nullptr || lower_case(model->text()) == "none") return;
    model->refuse("the key \"distortion_coefficients\" is missing");
  }
  std::vector<double> values = matrix_numbers(*node);
  const std::size_t most = camera.lens == Lens::equidistant ? 4 : 5;
  while (values.size() > most && values.back() == 0) values.pop_back();
  if (values.size() > most || (!values.empty() && values.size() < 4)) {
    node->refuse(fmt::format("expected {}, found {} numbers",
                             most == 4 ? "k1, k2, k3, k4" : "k1, k2, p1, p2 and maybe k3",
                             values.size()));
  }
  std::ranges::copy(values, camera.distortion.begin());
}

/// ORB-SLAM's files have a key for each number.
void read_separate_keys(const YamlNode& map, const std::string& prefix, Camera& camera) {
  std::vector<double> values;
  for (const char* key : {"fx", "fy", "cx", "cy"}) values.push_back(map.at(prefix + key).number());
  set_projection(map.at(prefix + "fx"), values, camera);
  const std::vector<const char*> keys = camera.lens == Lens::equidistant
                                            ? std::vector{"k1", "k2", "k3", "k4"}
                                            : std::vector{"k1", "k2", "p1", "p2", "k3"};
  for (std::size_t i = 0; i < keys.size(); ++i) {
    camera.distortion.at(i) = map.number_or(prefix + keys[i], 0);
  }
}

Camera read_intrinsics(const YamlNode& map) {
  Camera camera;
  read_size(map, camera);
  camera.lens = lens_in(map);
  if (const YamlNode* list = map.find("intrinsics")) {
    set_projection(*list, list->numbers(4), camera);
  } else if (const YamlNode* matrix = map.find_any({"camera_matrix", "cameraMatrix", "K", "k"})) {
    const std::vector<double> k = matrix_numbers(*matrix);
    if (k.size() != 9 || k[3] != 0 || k[6] != 0 || k[7] != 0 || k[8] != 1) {
      matrix->refuse("expected the nine numbers fx, 0, cx, 0, fy, cy, 0, 0, 1");
    }
    set_projection(*matrix, {k[0], k[4], k[2], k[5]}, camera);
  } else if (const YamlNode* fx = map.find_any({"Camera.fx", "Camera1.fx"})) {
    read_separate_keys(map, fx->key().substr(0, fx->key().size() - 2), camera);
    return camera;
  } else {
    map.refuse(
        "no camera calibration here; expected \"intrinsics: [fx, fy, cx, cy]\" (EuRoC, Kalibr) or "
        "\"camera_matrix\" (ROS, OpenCV)");
  }
  read_distortion(map, camera);
  return camera;
}

/// The first pair that the file has. The mounting of KITTI's car is no other rig's.
std::vector<CameraCalibration> read_kitti_pair(const KittiCalibration& kitti) {
  const int left = kitti.has_camera(0) || !kitti.has_camera(2) ? 0 : 2;
  std::vector<CameraCalibration> cameras{kitti.camera(left)};
  if (kitti.has_camera(left + 1)) {
    cameras.push_back(kitti.camera(left + 1));
    cameras[1].camera_from_previous = first_from_second(cameras[0], cameras[1])->inverse();
  }
  for (CameraCalibration& camera : cameras) camera.body_from_camera.reset();
  return cameras;
}

}  // namespace

CameraCalibration camera_calibration_in(const YamlNode& map) {
  CameraCalibration camera{
      .file = map.file(), .intrinsics = read_intrinsics(map), .rate_hz = rate_in(map)};
  if (const YamlNode* own = map.find("T_BS")) {
    camera.body_from_camera = read_transform(*own);
  } else if (const YamlNode* inverse = map.find("T_cam_imu")) {
    camera.body_from_camera = read_transform(*inverse).inverse();
    camera.body_is_imu = true;
  } else if (const YamlNode* direct = map.find_any({"T_imu_cam", "Tbc", "IMU.T_b_c1"})) {
    camera.body_from_camera = read_transform(*direct);
    camera.body_is_imu = true;
  }
  if (const YamlNode* chain = map.find("T_cn_cnm1")) {
    camera.camera_from_previous = read_transform(*chain);
  }
  if (const YamlNode* shift = map.find("timeshift_cam_imu")) {
    camera.time_shift = from_seconds(shift->number_between(-1e6, 1e6));
  }
  return camera;
}

std::string projection_flaw(const Camera& camera) {
  const Vec2& focal = camera.focal_length;
  if (focal.minCoeff() <= 0 || focal.maxCoeff() > 1e7) {
    return fmt::format("the focal lengths {} and {} are impossible; give them in pixels", focal.x(),
                       focal.y());
  }
  if (focal.minCoeff() < 5) {
    return fmt::format(
        "a focal length of {} is normalised, not in pixels; multiply fx and cx by the image's "
        "width, and fy and cy by its height",
        focal.minCoeff());
  }
  const Vec2 size(camera.width, camera.height);
  if (camera.width > 0 && ((camera.principal_point - size / 2).cwiseAbs() - size).maxCoeff() > 0) {
    return fmt::format(
        "the principal point ({}, {}) lies far outside the {}x{} image; the "
        "order is fx, fy, cx, cy",
        camera.principal_point.x(), camera.principal_point.y(), camera.width, camera.height);
  }
  return {};
}

std::optional<Se3> first_from_second(const CameraCalibration& first,
                                     const CameraCalibration& second) {
  if (first.body_from_camera && second.body_from_camera) {
    return first.body_from_camera->inverse() * *second.body_from_camera;
  }
  if (!second.camera_from_previous) return std::nullopt;
  return second.camera_from_previous->inverse();
}

InputError missing_calibration(const std::filesystem::path& file, std::string_view hint) {
  return {file, 0,
          fmt::format("no such file, so the camera has no calibration; supply this file, or name "
                      "an EuRoC, Kalibr, OpenCV, ROS or KITTI calibration with --calibration{}",
                      hint)};
}

std::optional<double> rate_in(const YamlNode& map) {
  const YamlNode* rate = map.find_any({"rate_hz", "update_rate", "Camera.fps"});
  if (rate == nullptr) return std::nullopt;
  return rate->number_between(kLowestRateHz, kHighestRateHz);
}

Se3 read_transform(const YamlNode& node) {
  const std::vector<double> m = matrix_numbers(node);
  if (m.size() != 12 && m.size() != 16) {
    node.refuse(fmt::format("expected the 16 numbers of a 4x4 matrix, found {}", m.size()));
  }
  if (m.size() == 16 && (m[12] != 0 || m[13] != 0 || m[14] != 0 || m[15] != 1)) {
    node.refuse("the last row must be 0, 0, 0, 1; write the matrix row by row");
  }
  const std::optional<Se3> transform = pose_from_rows(std::span(m).first<12>());
  if (!transform)
    node.refuse("the top left 3x3 block is not a rotation; check its signs and digits");
  return *transform;
}

std::vector<CameraCalibration> read_camera_calibration(const std::filesystem::path& file) {
  if (const KittiCalibration kitti(file); kitti.has_cameras()) return read_kitti_pair(kitti);
  const YamlNode root = load_yaml(file);
  std::vector<CameraCalibration> cameras;
  while (const YamlNode* link = root.find(fmt::format("cam{}", cameras.size()))) {
    cameras.push_back(camera_calibration_in(*link));
  }
  if (cameras.empty()) cameras.push_back(camera_calibration_in(root));
  return cameras;
}

}  // namespace slamscope
