#include "core/filtering/state/inverse_depth.h"

#include <cmath>

namespace slamscope {

Vec3 InverseDepthPoint::direction(Mat<3, 2>* d_angles) const {
  const double sin_theta = std::sin(ray.x());
  const double cos_theta = std::cos(ray.x());
  const double sin_phi = std::sin(ray.y());
  const double cos_phi = std::cos(ray.y());
  if (d_angles != nullptr) {
    *d_angles << world_from_anchor * Vec3(cos_phi * cos_theta, 0, -cos_phi * sin_theta),
        world_from_anchor * Vec3(-sin_phi * sin_theta, -cos_phi, -sin_phi * cos_theta);
  }
  return world_from_anchor * Vec3(cos_phi * sin_theta, -sin_phi, cos_phi * cos_theta);
}

Mat<2, 3> InverseDepthPoint::angles_by_direction() const {
  Mat<3, 2> d_angles;
  direction(&d_angles);
  d_angles.col(0) /= d_angles.col(0).squaredNorm();  // The columns are orthogonal.
  return d_angles.transpose();
}

Vec3 InverseDepthPoint::position(Mat3* d_ray) const {
  const double depth = 1 / inverse_depth();
  Mat<3, 2> d_angles;
  const Vec3 m = direction(&d_angles);
  if (d_ray != nullptr) *d_ray << depth * d_angles, -depth * depth * m;
  return anchor + depth * m;
}

std::optional<Projection> project(const InverseDepthPoint& point, const Se3& world_from_body,
                                  const MountedCamera& camera) {
  const Se3 world_from_camera = world_from_body * camera.body_from_camera;
  const Mat3 camera_from_world = world_from_camera.rotation.matrix().transpose();
  const double rho = point.inverse_depth();
  const Vec3 baseline = point.anchor - world_from_camera.translation;
  Mat<3, 2> d_angles;
  const Vec3 m = point.direction(&d_angles);

  Mat<2, 3> d_seen;
  const auto pixel = camera.intrinsics.project(camera_from_world * (rho * baseline + m), &d_seen);
  if (!pixel) return std::nullopt;

  Projection out;
  out.pixel = *pixel;
  out.baseline = baseline;
  out.d_direction = d_seen * camera_from_world;
  out.d_orientation = out.d_direction * hat(rho * (point.anchor - world_from_body.translation) + m);
  out.d_anchor = rho * out.d_direction;
  out.d_ray << out.d_direction * d_angles, out.d_direction * baseline;
  return out;
}

std::optional<FirstSight> first_sight(const Vec2& pixel, double inverse_depth,
                                      const Se3& world_from_body, const MountedCamera& camera) {
  const auto seen = camera.intrinsics.unproject(pixel);
  if (!seen) return std::nullopt;
  const Se3 world_from_camera = world_from_body * camera.body_from_camera;

  FirstSight out;
  out.point = {.anchor = world_from_camera.translation,
               .ray = {std::atan2(seen->x(), seen->z()), std::asin(-seen->y()), inverse_depth},
               .world_from_anchor = world_from_camera.rotation};
  const auto back = project(out.point, world_from_body, camera);
  if (!back) return std::nullopt;
  out.anchor_by_orientation = -hat(world_from_camera.translation - world_from_body.translation);
  out.angles_by_orientation = -out.point.angles_by_direction() * hat(out.point.direction());
  out.angles_by_pixel = back->d_ray.leftCols<2>().inverse();
  return out;
}

}  // namespace slamscope
