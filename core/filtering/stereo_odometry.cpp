#include "core/filtering/stereo_odometry.h"

#include <algorithm>

#include "core/filtering/motion_fit.h"

namespace slamscope {

Transition move_by(Vehicle& vehicle, const Motion& motion, double seconds) {
  Se3& pose = vehicle.world_from_body;
  const Mat3 rotation = pose.rotation.matrix();
  const Vec3 way = rotation * motion.old_from_new.translation;
  const Vec3 turn = motion.old_from_new.rotation.log();
  pose = pose * motion.old_from_new;
  vehicle.velocity = way / seconds;
  vehicle.angular_rate = turn / seconds;

  MatX f = MatX::Zero(kKinematicSize, kKinematicSize);
  f.topLeftCorner<6, 6>().setIdentity();
  f.block<3, 3>(kPosition, kOrientation) = -hat(way);
  f.block<3, 3>(kVelocity, kOrientation) = -hat(way) / seconds;

  Mat<kKinematicSize, 6> g = Mat<kKinematicSize, 6>::Zero();
  g.block<3, 3>(kOrientation, 0) = rotation;
  g.block<3, 3>(kPosition, 3) = rotation;
  g.block<3, 3>(kVelocity, 3) = rotation / seconds;
  g.block<3, 3>(kAngularRate, 0) = left_jacobian(turn).inverse() / seconds;
  return {f, g.lazyProduct(motion.covariance).eval().lazyProduct(g.transpose())};
}

OdometryResult StereoOdometry::step(const Features& features, std::span<MountedCamera> cameras,
                                    const OdometrySettings& settings, Random& random) {
  std::vector<Correspondence> all;
  for (const Track& track : features.tracks) {
    const auto point = points_.find(track.id);
    if (point == points_.end() || std::ranges::binary_search(settings.ignored, track.id)) continue;
    const Track* right = features.find_track(track.id, 1);
    all.push_back(
        {track.id,
         {point->second.position, point->second.covariance},
         track.pixel.cast<double>(),
         right != nullptr ? std::optional<Vec2>(right->pixel.cast<double>()) : std::nullopt,
         point->second.trust});
  }

  OdometryResult result{fit_motion(all, cameras, settings.fit, random)};
  if (!result.motion) all.clear();
  for (const Correspondence& c : all) {
    const bool fits = c.miss < kOutlierMiss;
    (fits ? result.inliers : result.outliers).emplace_back(c.left.cast<float>());
    double& trust = points_.at(c.id).trust;
    trust = fits ? std::min(1.0, trust + 0.2) : trust / 4;
  }
  if (result.motion && settings.align)
    alignment_.observe(all, result.motion->old_from_new, cameras);
  renew(features, cameras, result.motion.value_or(settings.fit.expected).old_from_new);
  return result;
}

/// A track that the right image lacks keeps its last depth, so odometry goes on with one eye.
void StereoOdometry::renew(const Features& features, std::span<const MountedCamera> cameras,
                           const Se3& old_from_new) {
  constexpr double kNewTrust = 0.5;
  const MountedCamera& camera = cameras[0];
  const Mat3 turn = old_from_new.rotation.inverse().matrix();
  std::map<FeatureId, Point> renewed;
  for (const Track& track : features.tracks) {
    const auto old = points_.find(track.id);
    const Vec2 pixel = track.pixel.cast<double>();
    if (const Track* right = features.find_track(track.id, 1)) {
      if (const auto point = triangulate(pixel, right->pixel.cast<double>(), cameras)) {
        renewed[track.id] = {*point, old == points_.end() ? kNewTrust : old->second.trust};
      }
    } else if (const auto ray = camera.intrinsics.unproject(pixel); ray && old != points_.end()) {
      const Point& last = old->second;
      const double depth =
          (old_from_new.inverse() * last.position - camera.body_from_camera.translation).norm();
      renewed[track.id] = {
          {camera.body_from_camera * (depth * *ray), turn * last.covariance * turn.transpose()},
          last.trust};
    }
  }
  points_ = std::move(renewed);
}

}  // namespace slamscope
