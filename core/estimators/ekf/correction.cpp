#include "core/estimators/ekf/correction.h"

#include "core/filtering/kalman.h"
#include "core/filtering/stillness.h"

namespace slamscope {

std::optional<Correction> correct(SlamState& state, const std::vector<Sighting>& sightings,
                                  const MonoOptions& options) {
  const Eigen::Index rows =
      2 * std::ranges::count(sightings, Verdict::accepted, &Sighting::verdict);
  if (rows == 0) return std::nullopt;
  LinearMeasurements stack{.innovation = VecX(rows), .noise = MatX::Zero(rows, rows)};
  VecX gains(rows);
  for (const Sighting& sighting : sightings) {
    if (sighting.verdict != Verdict::accepted) continue;
    const Eigen::Index row = std::ssize(stack.jacobian);
    gains.segment<2>(row) = sighting.gain;
    stack.innovation.segment<2>(row) = sighting.innovation();
    stack.noise.block<2, 2>(row, row) = sighting.noise;
    stack.jacobian.insert(stack.jacobian.end(), sighting.jacobian.begin(), sighting.jacobian.end());
  }

  Covariance& covariance = state.covariance();
  const auto kalman = KalmanGain::compute(covariance, stack);
  if (!kalman) return std::nullopt;
  VecX error = *kalman * stack.innovation;
  Correction correction{{kalman->nis(stack.innovation), static_cast<int>(rows)},
                        error.head<6>(),
                        covariance.matrix().topLeftCorner<6, 6>()};
  kalman->shrink(covariance);
  correction.of_pose_spread -= covariance.matrix().topLeftCorner<6, 6>();

  if (options.switching.gain != Gain::kalman) {
    error = switched_correction(covariance, *kalman, stack, gains, options.switching.inverse);
  }
  state.correct(error, options.update.error_form);
  return correction;
}

bool hold_still(SlamState& state, double velocity_sigma, ErrorForm form) {
  constexpr double kChiSquare99 = 11.3;
  const LinearMeasurements zero = zero_velocity(state.vehicle(), velocity_sigma);
  const auto gain = KalmanGain::compute(state.covariance(), zero);
  if (!gain || gain->nis(zero.innovation) > kChiSquare99) return false;
  gain->shrink(state.covariance());
  state.correct(*gain * zero.innovation, form);
  return true;
}

}  // namespace slamscope
