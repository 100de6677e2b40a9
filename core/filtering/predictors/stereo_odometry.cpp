#include "core/filtering/predictors/stereo_odometry.h"

#include <algorithm>

#include "core/filtering/predictors/motion_fit.h"
#include "core/model/statistics.h"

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
  constexpr double kMoverVote = 0.02;
  std::vector<Correspondence> all;
  for (const Track& track : features.tracks) {
    const auto point = points_.find(track.id);
    if (point == points_.end()) continue;
    const Track* right = features.find_track(track.id, 1);
    all.push_back(
        {track.id,
         {point->second.position, point->second.covariance},
         track.pixel.cast<double>(),
         right != nullptr ? std::optional<Vec2>(right->pixel.cast<double>()) : std::nullopt,
         point->second.moves ? kMoverVote : point->second.trust});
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
  if (result.motion) result.movers = find_movers(features, cameras);
  return result;
}

/// A car ahead differs from a fixed point by less than the noise in one frame, but not in many.
std::vector<Vec2f> StereoOdometry::find_movers(const Features& features,
                                               std::span<const MountedCamera> cameras) {
  constexpr double kOverTypical = 6;
  constexpr double kLeastMiss = 1;
  constexpr int kCleared = 10;  // In frames.
  std::vector<Correspondence> all;
  for (const auto& [id, point] : points_) {
    const Track* right = features.find_track(id, 1);
    if (point.age > 0 && right != nullptr)
      all.push_back({id, point.earlier, features.find_track(id)->pixel.cast<double>(),
                     right->pixel.cast<double>()});
  }
  if (all.empty()) return {};
  judge_motion(all, {}, cameras, 1);
  std::vector<double> misses;
  misses.reserve(all.size());
  for (const Correspondence& c : all) misses.push_back(c.miss);
  const double limit = kLeastMiss + kOverTypical * median(std::move(misses));

  std::vector<Vec2f> movers;
  for (const Correspondence& c : all) {
    Point& point = points_.at(c.id);
    point.moves = c.miss > limit || (point.moves && point.age < kCleared);
    if (point.moves) movers.emplace_back(c.left.cast<float>());
  }
  return movers;
}

/// A track that the right image lacks keeps its last depth, so odometry goes on with one eye.
void StereoOdometry::renew(const Features& features, std::span<const MountedCamera> cameras,
                           const Se3& old_from_new) {
  constexpr double kNewTrust = 0.5;
  constexpr int kLongestMemory = 25;
  const MountedCamera& camera = cameras[0];
  const Mat3 turn = old_from_new.rotation.inverse().matrix();
  std::map<FeatureId, Point> renewed;
  for (const Track& track : features.tracks) {
    const auto old = points_.find(track.id);
    const Vec2 pixel = track.pixel.cast<double>();
    Point point = old == points_.end() ? Point{.trust = kNewTrust} : old->second;
    const auto carried = [&](const StereoPoint& p) {
      return StereoPoint{old_from_new.inverse() * p.position,
                         turn * p.covariance * turn.transpose()};
    };
    std::optional<StereoPoint> now;
    if (const Track* right = features.find_track(track.id, 1)) {
      now = triangulate(pixel, right->pixel.cast<double>(), cameras);
    } else if (const auto ray = camera.intrinsics.unproject(pixel); ray && old != points_.end()) {
      now = carried(point);
      now->position = camera.body_from_camera *
                      ((now->position - camera.body_from_camera.translation).norm() * *ray);
    }
    if (!now) continue;
    point.age = old == points_.end() || point.age == kLongestMemory ? 0 : point.age + 1;
    point.earlier = point.age == 0 ? *now : carried(point.earlier);
    point.position = now->position;
    point.covariance = now->covariance;
    renewed[track.id] = point;
  }
  points_ = std::move(renewed);
}

}  // namespace slamscope
