#include "core/estimators/fusion/source_link.h"

namespace slamscope {

SourceLink SourceLink::through(const Se3& pose, const Se3& world_from_body, const Vec3& lever,
                               double scale) {
  return {world_from_body.rotation * pose.rotation.inverse(), world_from_body * lever,
          pose.translation, scale};
}

MatX SourceLink::through_jacobian(const Se3& world_from_body, const Vec3& lever) {
  MatX jacobian = MatX::Identity(kFusionSize, kFusionSize);
  jacobian.middleRows(kLinkRotation, 6).setZero();
  jacobian.block<3, 3>(kLinkRotation, kOrientation).setIdentity();
  jacobian.block<3, 3>(kLinkPivot, kOrientation) = -hat(world_from_body.rotation * lever);
  jacobian.block<3, 3>(kLinkPivot, kPosition).setIdentity();
  return jacobian;
}

Sim3 SourceLink::world_from_source() const {
  return {rotation, pivot - scale * (rotation * pivot_in_source), scale};
}

Se3 SourceLink::body_at(const Se3& pose, const Vec3& lever) const {
  const Se3 moved = world_from_source().move_pose(pose);
  return {moved.rotation, moved * -lever};
}

void SourceLink::correct(const VecX& error) {
  rotation = So3::exp(error.segment<3>(kLinkRotation)) * rotation;
  pivot += error.segment<3>(kLinkPivot);
  scale *= std::exp(error[kLinkScale]);
}

MatX SourceLink::move_pivot(const Vec3& to) {
  const Vec3 way = to - pivot;
  pivot_in_source += rotation.inverse() * way / scale;
  pivot = to;
  MatX jacobian = MatX::Identity(kFusionSize, kFusionSize);
  jacobian.block<3, 3>(kLinkPivot, kLinkRotation) = -hat(way);
  jacobian.block<3, 1>(kLinkPivot, kLinkScale) = way;
  return jacobian;
}

LinearMeasurements pose_residual(const Se3& pose, const Se3& world_from_body, const Vec3& lever,
                                 const SourceLink& link) {
  const Se3 measured = link.world_from_source().move_pose(pose);
  const Vec3 camera = world_from_body * lever;
  // The predicted way, not the measured one, whose noise would pull the scale towards zero.
  const Vec3 way = camera - link.pivot;

  std::array<SparseRow, 3> attitude;
  add_block(attitude, kOrientation, Mat3::Identity());
  add_block(attitude, kLinkRotation, -Mat3::Identity());

  std::array<SparseRow, 3> position;
  add_block(position, kOrientation, -hat(world_from_body.rotation * lever));
  add_block(position, kPosition, Mat3::Identity());
  add_block(position, kLinkRotation, hat(way));
  add_block(position, kLinkPivot, -Mat3::Identity());
  // A row's terms span three entries, of which the scale is the last.
  add_block(position, kLinkScale - 2, -way * Vec3::UnitZ().transpose());

  LinearMeasurements residual{{attitude.begin(), attitude.end()}, VecX(6), MatX::Zero(6, 6)};
  residual.jacobian.insert(residual.jacobian.end(), position.begin(), position.end());
  residual.innovation << (measured.rotation * world_from_body.rotation.inverse()).log(),
      measured.translation - camera;
  return residual;
}

}  // namespace slamscope
