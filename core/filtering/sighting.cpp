#include "core/filtering/sighting.h"

#include <algorithm>

#include <Eigen/LU>

namespace slamscope {

void gate(std::vector<Sighting>& sightings, double sigma) {
  for (Sighting& sighting : sightings) {
    if (!sighting.measured) continue;
    const Vec2 e = sighting.innovation();
    const bool inside = e.dot(sighting.innovation_covariance.inverse() * e) <= square(sigma);
    sighting.verdict = inside ? Verdict::accepted : Verdict::gated_out;
    if (!inside) sighting.reason = "The measurement lies outside the innovation ellipse.";
  }
}

LinearMeasurements stack_accepted(const std::vector<Sighting>& sightings) {
  const Eigen::Index rows =
      2 * std::ranges::count(sightings, Verdict::accepted, &Sighting::verdict);
  LinearMeasurements stack{.innovation = VecX(rows), .noise = MatX::Zero(rows, rows)};
  for (const Sighting& sighting : sightings) {
    if (sighting.verdict != Verdict::accepted) continue;
    const Eigen::Index row = std::ssize(stack.jacobian);
    stack.innovation.segment<2>(row) = sighting.innovation();
    stack.noise.block<2, 2>(row, row) = sighting.noise;
    stack.jacobian.insert(stack.jacobian.end(), sighting.jacobian.begin(), sighting.jacobian.end());
  }
  return stack;
}

FeatureReport describe(const Sighting& sighting, const LandmarkRecord& record) {
  FeatureReport feature{.id = record.id,
                        .camera = static_cast<std::uint8_t>(sighting.camera),
                        .verdict = sighting.verdict,
                        .reason = sighting.reason,
                        .innovation_covariance = sighting.innovation_covariance.cast<float>(),
                        .times_predicted = record.times_predicted,
                        .times_measured = record.times_measured};
  if (sighting.in_view) feature.predicted = sighting.predicted.cast<float>();
  if (sighting.measured) feature.measured = sighting.measured->cast<float>();
  if (sighting.posterior_error) feature.posterior_error = sighting.posterior_error->cast<float>();
  if (sighting.layer) {
    feature.boundary_layer = sighting.layer->cast<float>();
    feature.switching_gain = sighting.gain.cast<float>();
  }
  return feature;
}

}  // namespace slamscope
