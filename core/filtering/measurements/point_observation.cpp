#include "core/filtering/measurements/point_observation.h"

#include <fmt/format.h>

#include "core/filtering/map_policy/spread.h"
#include "core/vision/keypoints/keypoint_search.h"

namespace slamscope {
namespace {

/// The points of an image that can become landmarks, the best first.
std::vector<Keypoint> offers_of(const Features& features, Association association) {
  std::vector<Keypoint> offers;
  if (features.known_identities) {
    for (const Track& track : features.tracks)
      offers.push_back({.pixel = track.pixel, .track = track.id});
    return offers;
  }
  for (Keypoint keypoint : features.keypoints) {
    if (association == Association::descriptor) keypoint.track.reset();
    if (association == Association::descriptor || keypoint.track) offers.push_back(keypoint);
  }
  return offers;
}

}  // namespace

LandmarkObservation predict_point(const Vec3& point, std::optional<int> index,
                                  const CameraView& view, const Covariance& covariance,
                                  double pixel_sigma, const Mat3& own_covariance) {
  // Nearer to the border, too much of a patch is outside.
  constexpr double kMarginPixels = 6;
  LandmarkObservation observation;
  const auto seen = view.project(point);
  if (!seen || !view.intrinsics().contains(seen->pixel, kMarginPixels)) return observation;
  observation.in_view = true;
  observation.predicted = seen->pixel;
  add_block(observation.jacobian, kOrientation, seen->d_orientation);
  add_block(observation.jacobian, kPosition, -seen->d_point);
  if (index) add_block(observation.jacobian, *index, seen->d_point);
  observation.noise = square(pixel_sigma) * Mat2::Identity() +
                      seen->d_point * own_covariance * seen->d_point.transpose();
  observation.innovation_covariance = covariance.of(observation.jacobian) + observation.noise;
  return observation;
}

void find_again(LandmarkObservation& observation, const PointLook& look, const Features& features,
                double sigma) {
  if (!observation.in_view) return;
  if (const Track* track = look.track ? features.find_track(*look.track) : nullptr) {
    observation.measured = track->pixel.cast<double>();
    return;
  }
  const KeypointMatch match =
      search_ellipse(features.keypoints, {.prediction = observation.predicted,
                                          .covariance = observation.innovation_covariance,
                                          .sigma = sigma,
                                          .descriptor = look.descriptor});
  if (match.outcome == SearchOutcome::found) {
    observation.keypoint = match.index;
    observation.measured = features.keypoints[match.index].pixel.cast<double>();
  } else {
    observation.reason = reason_for(match.outcome);
  }
}

std::vector<Keypoint> choose_new_points(const Features& features, Association association,
                                        std::span<const Vec2> occupied, int count,
                                        const Camera& camera) {
  if (count <= 0) return {};
  const std::vector<Keypoint> offers = offers_of(features, association);
  std::vector<Applicant> applicants;
  applicants.reserve(offers.size());
  for (const Keypoint& offer : offers) {
    const double rank = static_cast<double>(applicants.size()) / static_cast<double>(offers.size());
    applicants.push_back({offer.pixel.cast<double>(), (1 - rank / 2) / offer.scale});
  }
  std::vector<Keypoint> chosen;
  for (const std::size_t place : choose_spread(applicants, occupied, count, camera))
    chosen.push_back(offers[place]);
  return chosen;
}

Mat3 relative_covariance(const FilterState& state, int point) {
  std::array<SparseRow, 3> offset;
  add_block(offset, state.points()[point].index, Mat3::Identity());
  add_block(offset, kPosition, -Mat3::Identity());
  return state.covariance().of(offset);
}

void add_depth(FeatureReport& feature, const Vec3& offset, const Mat3& covariance) {
  const Vec3 along = offset.normalized();
  feature.inverse_depth = static_cast<float>(1 / offset.norm());
  feature.inverse_depth_sigma = static_cast<float>(
      std::sqrt(std::max(0.0, along.dot(covariance * along))) / offset.squaredNorm());
}

void add_depth(FeatureReport& feature, const FilterState& state, int point) {
  add_depth(feature, state.points()[point].position - state.vehicle().world_from_body.translation,
            relative_covariance(state, point));
}

Landmark map_point(const FilterState& state, int point, FeatureId id, LandmarkStatus status) {
  return {id, status, state.points()[point].position.cast<float>(),
          state.covariance_of(state.points()[point]).cast<float>()};
}

}  // namespace slamscope
