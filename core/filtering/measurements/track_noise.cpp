#include "core/filtering/measurements/track_noise.h"

#include <algorithm>
#include <cmath>

#include <Eigen/LU>

#include "core/filtering/state/dense_kernels.h"
#include "core/model/statistics.h"

namespace slamscope {
namespace {

/// While a landmark's depth is uncertain, that hides its track's own noise.
bool shows_track_noise(const LandmarkObservation& observation, const FilterState& state,
                       const CameraFrame& frame) {
  const double own =
      2 * state.landmarks()[observation.landmark].roughness * square(frame.noise.sigma);
  return observation.measured && observation.camera == 0 && observation.noise.trace() < 2 * own;
}

}  // namespace

void TrackNoise::learn(FilterState& state, const std::vector<LandmarkObservation>& observations,
                       const CameraFrame& frame, double assumed, double seconds) {
  constexpr std::size_t kEnough = 4;
  constexpr double kMedianNis = 0.9;  // That of χ² is 1.39, so this leaves a margin.
  constexpr double kLeastSigma = 0.02;
  constexpr double kLargestSigma = 2;
  constexpr double kSecondsToRise = 0.2;
  constexpr double kSecondsToFall = 0.6;
  // A track is taken to be typical until it has shown otherwise for some frames.
  constexpr double kPriorFrames = 3;
  constexpr double kRememberedFrames = 10;
  constexpr double kLargestNis = 30;
  constexpr double kRoughest = 1000;

  std::vector<double> ratios;
  for (const LandmarkObservation& observation : observations) {
    if (!shows_track_noise(observation, state, frame)) continue;
    const Vec2 e = observation.innovation();
    const double seen =
        observation.own_nis.value_or(e.dot(observation.innovation_covariance.inverse() * e));
    const double nis = std::min(kLargestNis, square(assumed) * seen);
    LandmarkRecord& record = state.record(observation.landmark);
    ratios.push_back(nis * record.roughness / kMedianNis);
    record.roughness_evidence = std::min(record.roughness_evidence + 1, kRememberedFrames);
    record.roughness *= 1 + (nis / 2 - 1) / (kPriorFrames + record.roughness_evidence);
    record.roughness = std::clamp(record.roughness, 1.0, kRoughest);
  }
  if (ratios.size() < kEnough) return;
  const double ratio = std::max(median(std::move(ratios)), 1e-2);
  const double weight = -std::expm1(-seconds / (ratio > 1 ? kSecondsToRise : kSecondsToFall));
  sigma_ = std::clamp(sigma_ * std::pow(ratio, weight / 2), kLeastSigma, kLargestSigma);
}

void let_tracks_drift(FilterState& state, const CameraFrame& frame, double scene_depth,
                      double seconds) {
  // The scale is told by parallax, of which a track has about this many radians.
  constexpr double kParallax = 0.04;
  constexpr double kTurnOverShift = 1.5;
  const double variance = square(frame.noise.drift / frame.focal_length()) * seconds;
  for (const StateLandmark& landmark : state.landmarks())
    state.covariance().add_variance(landmark.ray_index, 2, landmark.roughness * variance);
  if (variance * frame.noise.shared == 0) return;

  // The columns turn, stretch and shift all that the camera has seen, about the vehicle.
  const MatX world = state.motions_of_the_world();
  MatX shifts = MatX::Zero(world.rows(), 3);
  for (const StateLandmark& landmark : state.landmarks())
    shifts.middleRows<3>(landmark.anchor_index).setIdentity();
  for (const PoseClone& clone : state.clones())
    shifts.middleRows<3>(clone.position_index).setIdentity();
  MatX motions(world.rows(), 7);
  motions.leftCols<4>() =
      world - times_transposed(shifts, world.middleRows<3>(kPosition).transpose());
  motions.col(3) /= kParallax;
  motions.leftCols<3>() *= kTurnOverShift;
  motions.rightCols<3>() = scene_depth * shifts;
  motions.topRows(state.fixed_size()).setZero();
  state.covariance().subtract(-square(frame.noise.shared) * variance * motions, motions);
}

void let_tracks_slide(FilterState& state, const std::vector<LandmarkObservation>& observations,
                      const CameraFrame& frame, double share_of_error) {
  for (const LandmarkObservation& observation : observations) {
    if (observation.verdict != Verdict::accepted || !observation.posterior_error ||
        !shows_track_noise(observation, state, frame))
      continue;
    // The square of what has lasted since the frame before. White noise mostly drops out of it.
    const double lasting = observation.posterior_error->dot(observation.last_posterior_error);
    if (lasting <= 0) continue;
    state.covariance().add_variance(state.landmarks()[observation.landmark].ray_index, 2,
                                    share_of_error * lasting / square(frame.focal_length()));
  }
}

}  // namespace slamscope
