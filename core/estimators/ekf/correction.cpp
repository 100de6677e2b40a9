#include "core/estimators/ekf/correction.h"

#include "core/filtering/kalman.h"
#include "core/filtering/stillness.h"

namespace slamscope {

std::optional<InnovationTest> correct(SlamState& state, const std::vector<Sighting>& sightings,
                                      const UpdateOptions& options) {
  const Eigen::Index rows =
      2 * std::ranges::count(sightings, Verdict::accepted, &Sighting::verdict);
  if (rows == 0) return std::nullopt;
  LinearMeasurements stack{.innovation = VecX(rows), .noise = MatX::Zero(rows, rows)};
  for (const Sighting& sighting : sightings) {
    if (sighting.verdict != Verdict::accepted) continue;
    const Eigen::Index row = std::ssize(stack.jacobian);
    stack.innovation.segment<2>(row) = sighting.innovation();
    stack.noise.block<2, 2>(row, row) = sighting.noise;
    stack.jacobian.insert(stack.jacobian.end(), sighting.jacobian.begin(), sighting.jacobian.end());
  }

  const auto gain = KalmanGain::compute(state.covariance(), stack);
  if (!gain) return std::nullopt;
  gain->shrink(state.covariance());
  state.correct(*gain * stack.innovation, options.error_form);
  return InnovationTest{gain->nis(stack.innovation), static_cast<int>(rows)};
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
