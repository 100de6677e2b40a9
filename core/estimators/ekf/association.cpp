#include "core/estimators/ekf/association.h"

#include <map>

#include "core/vision/keypoints/keypoint_search.h"

namespace slamscope {
namespace {

constexpr double kSearchOverGate = 1.3;

}  // namespace

void associate_tracks(std::vector<Sighting>& sightings, const SlamState& state,
                      const Features& features) {
  for (Sighting& sighting : sightings) {
    const Track* track = features.find_track(state.landmarks()[sighting.landmark].id);
    if (track == nullptr) {
      sighting.reason = "It has no track in this image.";
    } else if (sighting.in_view) {
      sighting.measured = track->pixel.cast<double>();
    }
  }
}

void associate_descriptors(std::vector<Sighting>& sightings, const SlamState& state,
                           const Features& features, const MonoOptions& options) {
  std::map<int, std::pair<int, Sighting*>> claims;  // By keypoint: the least distance, and whose.
  for (Sighting& sighting : sightings) {
    if (!sighting.in_view) continue;
    const KeypointMatch match = search_ellipse(
        features.keypoints, {.prediction = sighting.predicted,
                             .covariance = sighting.innovation_covariance,
                             .sigma = kSearchOverGate * options.update.gate_sigma,
                             .descriptor = state.landmarks()[sighting.landmark].descriptor,
                             .max_distance = options.max_hamming_distance});
    if (match.outcome != SearchOutcome::found) {
      sighting.reason = reason_for(match.outcome);
      continue;
    }
    sighting.reason = "Its corner looks more like another landmark.";
    auto& claim = claims.try_emplace(match.index, match.distance, &sighting).first->second;
    if (match.distance < claim.first) claim = {match.distance, &sighting};
  }

  for (const auto& [index, claim] : claims) {
    const Keypoint& keypoint = features.keypoints[index];
    Sighting& sighting = *claim.second;
    sighting.keypoint = index;
    sighting.measured = keypoint.pixel.cast<double>();
    sighting.reason = {};
    const double coarser =
        square(options.update.pixel_sigma * features.pixel_size) * (square(keypoint.scale) - 1);
    sighting.noise.diagonal().array() += coarser;
    sighting.innovation_covariance.diagonal().array() += coarser;
  }
}

}  // namespace slamscope
