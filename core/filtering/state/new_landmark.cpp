#include "core/filtering/state/new_landmark.h"

namespace slamscope {

NewLandmark observed_landmark(const LandmarkRecord& record, const Vec2& pixel,
                              const FirstSight& sight, double pixel_sigma,
                              double inverse_depth_sigma) {
  NewLandmark landmark{record, pixel, sight, Mat<3, 6>::Zero(), Mat3::Zero()};
  landmark.ray_by_pose.topLeftCorner<2, 3>() = sight.angles_by_orientation;
  landmark.ray_noise.topLeftCorner<2, 2>() =
      square(pixel_sigma) * sight.angles_by_pixel * sight.angles_by_pixel.transpose();
  landmark.ray_noise(2, 2) = square(inverse_depth_sigma);
  return landmark;
}

std::optional<NewLandmark> known_landmark(const LandmarkRecord& record, const Vec3& position,
                                          const Mat3& covariance, const Se3& world_from_body,
                                          const MountedCamera& camera) {
  const Vec3 in_camera = (world_from_body * camera.body_from_camera).inverse() * position;
  const auto pixel = camera.intrinsics.project(in_camera);
  const auto sight =
      pixel ? first_sight(*pixel, 1 / in_camera.norm(), world_from_body, camera) : std::nullopt;
  if (!sight) return std::nullopt;

  // position = anchor + f(ray), so the ray makes up for whatever the anchor does.
  Mat3 position_by_ray;
  sight->point.position(&position_by_ray);
  const Mat3 ray_by_position = position_by_ray.inverse();
  Mat<3, 6> ray_by_pose;
  ray_by_pose << -ray_by_position * sight->anchor_by_orientation, -ray_by_position;
  return NewLandmark{record, *pixel, *sight, ray_by_pose,
                     ray_by_position * covariance * ray_by_position.transpose()};
}

}  // namespace slamscope
