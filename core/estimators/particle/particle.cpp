#include "core/estimators/particle/particle.h"

#include <numbers>

#include <Eigen/LU>

namespace slamscope {

LandmarkUpdate update_landmark(ParticleLandmark& landmark, const So3& frame,
                               const std::optional<Vec2>& measured, const Se3& world_from_body,
                               const MountedCamera& camera, double pixel_sigma,
                               double gate_radius) {
  // An open gate has no edge, and a landmark behind the camera is then put this far out.
  constexpr double kWidestEdge = 30;
  const auto log_density = [](double distance, double determinant) {
    return -(distance + std::log(determinant)) / 2 - std::log(2 * std::numbers::pi);
  };
  const double edge = square(std::min(gate_radius, kWidestEdge));
  const auto seen = project(landmark.point(frame), world_from_body, camera);
  if (!seen) return {.log_likelihood = log_density(edge, square(square(pixel_sigma)))};

  const Mat3 covariance = landmark.covariance.cast<double>();
  const Mat<3, 2> cross = covariance * seen->d_ray.transpose();
  LandmarkUpdate update{true, false, seen->pixel,
                        seen->d_ray * cross + square(pixel_sigma) * Mat2::Identity()};
  if (!measured) return update;
  const Vec2 innovation = *measured - seen->pixel;
  const Mat2 information = update.innovation_covariance.inverse();
  const double distance = innovation.dot(information * innovation);
  update.accepted = distance <= square(gate_radius);
  update.log_likelihood =
      log_density(update.accepted ? distance : edge, update.innovation_covariance.determinant());
  if (!update.accepted) return update;

  // Joseph's form, which single precision cannot make indefinite.
  const Mat<3, 2> gain = cross * information;
  const Mat3 kept = Mat3::Identity() - gain * seen->d_ray;
  landmark.ray += (gain * innovation).cast<float>();
  landmark.covariance =
      (kept * covariance * kept.transpose() + square(pixel_sigma) * gain * gain.transpose())
          .cast<float>();
  return update;
}

ParticleLandmark new_landmark(const Vec3& ray, const So3& frame, const Se3& world_from_camera,
                              double angle_sigma, const DepthPrior& depth) {
  const Vec3 seen = frame.inverse() * (world_from_camera.rotation * ray);
  const Vec3 variances(square(angle_sigma), square(angle_sigma), square(depth.sigma));
  return {world_from_camera.translation.cast<float>(),
          Vec3(std::atan2(seen.x(), seen.z()), std::asin(-seen.y()), depth.inverse).cast<float>(),
          variances.cast<float>().asDiagonal()};
}

std::optional<double> scene_inverse_depth(const ParticleLandmarks& landmarks) {
  constexpr int kEnough = 5;
  double sum = 0;
  int count = 0;
  for (const ParticleLandmark& landmark : landmarks) {
    if (!landmark.has_depth()) continue;
    sum +=
        landmark.ray.z() / std::max(0.1F, std::cos(landmark.ray.x()) * std::cos(landmark.ray.y()));
    ++count;
  }
  return count < kEnough ? std::nullopt : std::optional(sum / count);
}

Landmark map_point(const ParticleLandmark& landmark, const So3& frame, FeatureId id,
                   LandmarkStatus status) {
  Mat3 d_ray;
  const Vec3 position = landmark.point(frame).position(&d_ray);
  return {id, status, position.cast<float>(),
          (d_ray * landmark.covariance.cast<double>() * d_ray.transpose()).cast<float>()};
}

}  // namespace slamscope
