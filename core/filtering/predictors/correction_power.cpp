#include "core/filtering/predictors/correction_power.h"

#include <Eigen/LU>

#include "core/filtering/state/dense_kernels.h"

namespace slamscope {

CorrectionPower::Snapshot CorrectionPower::snapshot_of(const FilterState& state) {
  // The velocity as the camera sees it: in the body, and in units of the map.
  const Vehicle& vehicle = state.vehicle();
  MatX rows = -vehicle.velocity * state.scale_error().transpose();
  rows.block<3, 3>(0, kOrientation) = hat(vehicle.velocity);
  rows.block<3, 3>(0, kVelocity).setIdentity();
  const MatX& p = state.covariance().matrix();
  const So3& rotation = vehicle.world_from_body.rotation;
  return {rotation.inverse() * vehicle.velocity, rotation, state.log_stretch(),
          times_transposed(times_transposed(rows, p), rows), p(kOrientation + 2, kOrientation + 2)};
}

void CorrectionPower::before(const FilterState& state) { before_ = snapshot_of(state); }

void CorrectionPower::after(const FilterState& state) {
  const Snapshot now = snapshot_of(state);
  const double stretch = std::exp(now.log_stretch - before_.log_stretch);
  const Vec3 change = now.rotation * Vec3(now.body_velocity / stretch - before_.body_velocity);
  const Mat3 information = before_.velocity_covariance.inverse();
  const Mat3 kept = now.velocity_covariance * information;
  velocity_sum_ = kept * velocity_sum_;
  // What is expected is the derivative of ½ log det S by the logarithm of the noise. For a position
  // that is measured and an acceleration that is noisy, that is −½ log det of what is kept.
  const double expected = -std::log(kept.determinant()) / 2;
  const double if_small = (3 - kept.trace()) / 2;
  if (expected > 0 && if_small > 0) {
    step_.accel.found +=
        expected / if_small * change.dot(information * (change / 2 + velocity_sum_));
    step_.accel.expected += expected;
  }
  velocity_sum_ += change;

  heading_sum_ += (now.rotation * before_.rotation.inverse()).log().z();
  heading_spread_ += before_.heading_variance - now.heading_variance;
}

CorrectionPower::Step CorrectionPower::finish_step(double seconds) {
  constexpr double kMemorySeconds = 0.3;
  if (heading_spread_ > 0) {
    const double weight = seconds / kMemorySeconds;
    step_.gyro = {weight * square(heading_sum_) / heading_spread_, weight};
  }
  const double kept = std::exp(-seconds / kMemorySeconds);
  heading_sum_ *= kept;
  heading_spread_ *= square(kept);
  return std::exchange(step_, {});
}

void undo_regression_dilution(FilterState& state, const RevealedNoise& revealed) {
  constexpr double kMostOverExpected = 4;  // Beyond that, the corrections are not of noise.
  // While the scale is all but unknown, a linear correction of it means little.
  constexpr double kLargestVariance = 0.1;
  // The velocity shows two thirds of the noise that dilutes, as simulations with a known scale
  // find.
  constexpr double kAllOverRevealed = 1.5;
  if (!(revealed.expected > 0) || !std::isfinite(revealed.found)) return;
  const double most = kMostOverExpected * revealed.expected;
  const VecX scale = state.scale_error();
  const VecX along = times_transposed(state.covariance().matrix(), scale.transpose());
  state.correct(-kAllOverRevealed * std::clamp(revealed.found, -most, most) /
                    (1 + along.dot(scale) / kLargestVariance) * along,
                ErrorForm::invariant);
}

}  // namespace slamscope
