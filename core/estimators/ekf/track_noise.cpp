#include "core/estimators/ekf/track_noise.h"

#include <algorithm>
#include <cmath>

#include "core/model/statistics.h"

namespace slamscope {
namespace {

/// How much of a sighting's noise is the track's. The rest is doubt about the depth.
double own_share(const Sighting& sighting, const MapFrame& frame) {
  return 2 * square(frame.pixel_sigma) / sighting.noise.trace();
}

}  // namespace

void TrackNoise::learn(const std::vector<Sighting>& sightings, const MapFrame& frame,
                       double seconds) {
  constexpr std::size_t kEnough = 10;
  // A track keeps its error for many frames, which counts like white noise several times as large.
  constexpr double kSigmaOverError = 5;
  constexpr double kLeastShare = 0.25;
  constexpr double kSecondsToDoubt = 0.3;
  constexpr double kSecondsToTrust = 2;

  std::vector<double> errors;
  for (const Sighting& sighting : sightings) {
    if (sighting.posterior_error && own_share(sighting, frame) > 0.5)
      errors.push_back(sighting.posterior_error->norm());
  }
  if (errors.size() < kEnough) return;
  const double deserved = std::clamp(
      share_ * kSigmaOverError * median(std::move(errors)) / frame.pixel_sigma, kLeastShare, 1.0);
  const double memory = deserved > share_ ? kSecondsToDoubt : kSecondsToTrust;
  share_ -= std::expm1(-seconds / memory) * (deserved - share_);
}

void let_tracks_slide(SlamState& state, const std::vector<Sighting>& sightings,
                      const MapFrame& frame, double share_of_error) {
  const double focal_length = frame.camera.intrinsics.focal_length.mean();
  for (const Sighting& sighting : sightings) {
    if (sighting.verdict != Verdict::accepted || !sighting.posterior_error) continue;
    const StateLandmark& landmark = state.landmarks()[sighting.landmark];
    // The square of what has lasted since the frame before. White noise mostly drops out of it.
    const double lasting = sighting.posterior_error->dot(landmark.posterior_error);
    if (lasting <= 0) continue;
    state.covariance().add_variance(
        landmark.ray_index, 2,
        share_of_error * own_share(sighting, frame) * lasting / square(focal_length));
  }
}

}  // namespace slamscope
