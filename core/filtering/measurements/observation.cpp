#include "core/filtering/measurements/observation.h"

#include <algorithm>

#include <Eigen/LU>

namespace slamscope {

void gate(std::vector<LandmarkObservation>& observations, double sigma) {
  for (LandmarkObservation& observation : observations) {
    if (!observation.measured) continue;
    const Vec2 e = observation.innovation();
    const bool inside = e.dot(observation.innovation_covariance.inverse() * e) <= square(sigma);
    observation.verdict = inside ? Verdict::accepted : Verdict::gated_out;
    if (!inside) observation.reason = "The measurement lies outside the innovation ellipse.";
  }
}

LinearMeasurements stack_accepted(const std::vector<LandmarkObservation>& observations) {
  const Eigen::Index rows =
      2 * std::ranges::count(observations, Verdict::accepted, &LandmarkObservation::verdict);
  LinearMeasurements stack{.innovation = VecX(rows), .noise = MatX::Zero(rows, rows)};
  for (const LandmarkObservation& observation : observations) {
    if (observation.verdict != Verdict::accepted) continue;
    const Eigen::Index row = std::ssize(stack.jacobian);
    stack.innovation.segment<2>(row) = observation.innovation();
    stack.noise.block<2, 2>(row, row) = observation.noise;
    stack.jacobian.insert(stack.jacobian.end(), observation.jacobian.begin(),
                          observation.jacobian.end());
  }
  return stack;
}

FeatureReport describe(const LandmarkObservation& observation, const LandmarkRecord& record) {
  FeatureReport feature{.id = record.id,
                        .camera = static_cast<std::uint8_t>(observation.camera),
                        .verdict = observation.verdict,
                        .reason = observation.reason,
                        .innovation_covariance = observation.innovation_covariance.cast<float>(),
                        .times_predicted = record.times_predicted,
                        .times_measured = record.times_measured};
  if (observation.in_view) feature.predicted = observation.predicted.cast<float>();
  if (observation.measured) feature.measured = observation.measured->cast<float>();
  if (observation.posterior_error)
    feature.posterior_error = observation.posterior_error->cast<float>();
  if (observation.layer) {
    feature.boundary_layer = observation.layer->cast<float>();
    feature.switching_gain = observation.gain.cast<float>();
  }
  return feature;
}

}  // namespace slamscope
