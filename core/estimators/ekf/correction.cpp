#include "core/estimators/ekf/correction.h"

#include "core/filtering/kalman.h"
#include "core/filtering/stillness.h"

namespace slamscope {

std::optional<Correction> correct(SlamState& state, const std::vector<Sighting>& sightings,
                                  const MonoOptions& options) {
  const LinearMeasurements stack = stack_accepted(sightings);
  const Eigen::Index rows = stack.innovation.size();
  if (rows == 0) return std::nullopt;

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
    VecX gains(rows);
    for (Eigen::Index row = 0; const Sighting& sighting : sightings) {
      if (sighting.verdict != Verdict::accepted) continue;
      gains.segment<2>(row) = sighting.gain;
      row += 2;
    }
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
