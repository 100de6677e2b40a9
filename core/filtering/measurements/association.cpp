#include "core/filtering/measurements/association.h"

#include <map>

#include "core/vision/keypoints/keypoint_search.h"

namespace slamscope {
namespace {

constexpr double kSearchOverGate = 1.3;

}  // namespace

void associate_tracks(std::vector<LandmarkObservation>& observations, const FilterState& state,
                      const Features& features) {
  for (LandmarkObservation& observation : observations) {
    const Track* track =
        features.find_track(state.landmarks()[observation.landmark].id, observation.camera);
    if (track == nullptr) {
      observation.reason = "It has no track in this image.";
    } else if (observation.in_view) {
      observation.measured = track->pixel.cast<double>();
    }
  }
}

void associate_descriptors(std::vector<LandmarkObservation>& observations, const FilterState& state,
                           const CameraFrame& frame, double gate_sigma, int max_distance) {
  const Features& features = frame.features;
  std::map<int, std::pair<int, LandmarkObservation*>>
      claims;  // By keypoint: the least distance, and whose.
  for (LandmarkObservation& observation : observations) {
    if (!observation.in_view) continue;
    const KeypointMatch match = search_ellipse(
        features.keypoints, {.prediction = observation.predicted,
                             .covariance = observation.innovation_covariance,
                             .sigma = kSearchOverGate * gate_sigma,
                             .descriptor = state.landmarks()[observation.landmark].descriptor,
                             .max_distance = max_distance});
    if (match.outcome != SearchOutcome::found) {
      observation.reason = reason_for(match.outcome);
      continue;
    }
    observation.reason = "Its corner looks more like another landmark.";
    auto& claim = claims.try_emplace(match.index, match.distance, &observation).first->second;
    if (match.distance < claim.first) claim = {match.distance, &observation};
  }

  for (const auto& [index, claim] : claims) {
    const Keypoint& keypoint = features.keypoints[index];
    LandmarkObservation& observation = *claim.second;
    observation.keypoint = index;
    observation.measured = keypoint.pixel.cast<double>();
    observation.reason = {};
    const double coarser = square(frame.noise.sigma) * (square(keypoint.scale) - 1);
    observation.noise.diagonal().array() += coarser;
    observation.innovation_covariance.diagonal().array() += coarser;
  }
}

}  // namespace slamscope
