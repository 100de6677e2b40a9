#include "core/estimators/fusion/pose_noise.h"

#include "core/model/statistics.h"

namespace slamscope {

PoseNoise jitter_of(std::span<const StampedPose> poses) {
  constexpr std::size_t kStencil = 4;
  constexpr double kShare = 0.75;
  constexpr double kLengthAtShare = 2.027;  // Of a vector of three standard normal numbers.
  if (poses.size() < kStencil) return {};

  std::vector<double> turns;
  std::vector<double> shifts;
  for (std::size_t first = 0; first + kStencil <= poses.size(); ++first) {
    const auto stencil = poses.subspan(first, kStencil);
    const Se3& base = stencil[1].world_from_body;
    Vec3 turn = Vec3::Zero();
    Vec3 shift = Vec3::Zero();
    double variance = 0;
    for (const StampedPose& pose : stencil) {
      // The weights of a divided difference, which is zero for a constant acceleration.
      double weight = 1;
      for (const StampedPose& other : stencil) {
        if (&other != &pose) weight /= to_seconds(pose.time - other.time);
      }
      turn += weight * (pose.world_from_body.rotation * base.rotation.inverse()).log();
      shift += weight * (pose.world_from_body.translation - base.translation);
      variance += square(weight);
    }
    turns.push_back(turn.norm() / std::sqrt(variance));
    shifts.push_back(shift.norm() / std::sqrt(variance));
  }
  return {quantile(std::move(turns), kShare) / kLengthAtShare,
          quantile(std::move(shifts), kShare) / kLengthAtShare};
}

}  // namespace slamscope
