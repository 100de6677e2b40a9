#include "core/vision/stereo/rectifier.h"

#include <algorithm>

#include <opencv2/imgproc.hpp>

namespace slamscope {
namespace {

bool is_same_pinhole(const Camera& a, const Camera& b) {
  return a.lens == Lens::radial_tangential && a.distortion == b.distortion && a.width == b.width &&
         a.height == b.height && (a.focal_length - b.focal_length).norm() < 1e-3 &&
         (a.principal_point - b.principal_point).norm() < 1e-3;
}

}  // namespace

Rectifier::Rectifier(const MountedCamera& left, const MountedCamera& right)
    : rectified_(left.intrinsics) {
  const Se3 left_from_right = left.body_from_camera.inverse() * right.body_from_camera;
  const Vec3 across = left_from_right.translation.normalized();
  const Vec3 mean_axis = Vec3::UnitZ() + left_from_right.rotation * Vec3::UnitZ();
  const Vec3 down = mean_axis.cross(across).normalized();
  Mat3 left_from_rectified;
  left_from_rectified << across, down, across.cross(down);
  eyes_[0] = {left.intrinsics, left_from_rectified};
  eyes_[1] = {right.intrinsics, left_from_right.rotation.inverse().matrix() * left_from_rectified};

  rectified_.lens = Lens::radial_tangential;
  rectified_.distortion = {};
  const auto is_rectified = [&](const Eye& eye) {
    return is_same_pinhole(eye.recorded, rectified_) &&
           eye.recorded_from_rectified.isIdentity(1e-5);
  };
  if (std::ranges::all_of(eyes_, is_rectified)) return;

  // The widest view in which no edge of a recorded image shows, for corners would be found on it.
  constexpr int kMaxZoomSteps = 60;
  rectified_.focal_length.setConstant(0.7 * left.intrinsics.focal_length.mean());
  rectified_.principal_point = Vec2(rectified_.width - 1, rectified_.height - 1) / 2;
  for (int step = 0; step < kMaxZoomSteps && !is_covered(); ++step) rectified_.focal_length *= 1.02;
  for (Eye& eye : eyes_) tabulate(eye);
}

cv::Mat Rectifier::rectify(const cv::Mat& image, int camera) const {
  const Eye& eye = eyes_.at(camera);
  if (image.empty() || eye.whole_map.empty()) return image;
  cv::Mat result;
  cv::remap(image, result, eye.whole_map, eye.fraction_map, cv::INTER_LINEAR, cv::BORDER_REPLICATE);
  return result;
}

std::optional<Vec2f> Rectifier::recorded_pixel(const Vec2f& pixel, int camera) const {
  const Eye& eye = eyes_.at(camera);
  const auto source = source_of(pixel.cast<double>(), eye);
  if (!source || !eye.recorded.contains(*source)) return std::nullopt;
  return source->cast<float>();
}

std::optional<Vec2> Rectifier::source_of(const Vec2& pixel, const Eye& eye) const {
  const Vec2 on_plane = (pixel - rectified_.principal_point).cwiseQuotient(rectified_.focal_length);
  return eye.recorded.project(eye.recorded_from_rectified * on_plane.homogeneous());
}

bool Rectifier::is_covered() const {
  const Vec2 last(rectified_.width - 1, rectified_.height - 1);
  for (const Eye& eye : eyes_) {
    for (const double x : {0.0, 0.5, 1.0}) {
      for (const double y : {0.0, 0.5, 1.0}) {
        const auto source = source_of(last.cwiseProduct(Vec2(x, y)), eye);
        if (!source || !eye.recorded.contains(*source)) return false;
      }
    }
  }
  return true;
}

void Rectifier::tabulate(Eye& eye) const {
  cv::Mat2f map(rectified_.height, rectified_.width);
  for (int y = 0; y < map.rows; ++y) {
    for (int x = 0; x < map.cols; ++x) {
      const Vec2f source = source_of(Vec2(x, y), eye).value_or(Vec2::Zero()).cast<float>();
      map(y, x) = {source.x(), source.y()};
    }
  }
  cv::convertMaps(map, cv::noArray(), eye.whole_map, eye.fraction_map, CV_16SC2);
}

}  // namespace slamscope
