#include "core/estimators/hybrid/map_from_odometry.h"

namespace slamscope {

void MapFromOdometry::pin(const Se3& local, const Se3& in_map, double scale) {
  So3 turn = in_map.rotation * local.rotation.inverse();
  if (freedom_ <= Freedom::position_yaw) turn = So3::about_z(turn.twist_about_z());
  map_from_local_ = {turn, in_map.translation - scale * (turn * local.translation), scale};
}

void MapFromOdometry::follow(const FixedPoints& map_points, FixedPointFrame local, double drift,
                             double depth, FrameReport& report) {
  if (!map_points.points) return;
  covariance_.add_variance(kOrientation, 3, square(drift));
  covariance_.add_variance(kPosition, 3, square(drift * depth * map_from_local_.scale));
  const Se3 pose = local.world_from_body;
  Se3& in_map = local.world_from_body = map_from_local_.move_pose(pose);
  const std::optional<VecX> error = correct_by_fixed_points(map_points, covariance_, local, report);
  if (!error) return;
  in_map = {So3::exp(error->head<3>()) * in_map.rotation, in_map.translation + error->tail<3>()};
  pin(pose, in_map, map_from_local_.scale);
}

}  // namespace slamscope
