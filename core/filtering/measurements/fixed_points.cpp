#include "core/filtering/measurements/fixed_points.h"

#include "core/filtering/map_policy/spread.h"

namespace slamscope {

std::vector<LandmarkObservation> observe_fixed_points(std::span<const FixedPoint> map_points,
                                                      int count, std::span<const Vec2> occupied,
                                                      const Covariance& covariance,
                                                      const FixedPointFrame& frame) {
  constexpr double kUntrackedMerit = 0.2;
  const CameraView view(frame.world_from_body, frame.camera);
  std::vector<Applicant> applicants;
  std::vector<int> places;
  for (int i = 0; i < std::ssize(map_points); ++i) {
    const auto pixel = view.pixel_of(map_points[i].position);
    if (!pixel || !frame.camera.intrinsics.contains(*pixel)) continue;
    const std::optional<FeatureId>& track = map_points[i].look.track;
    const bool tracked = track && frame.features.find_track(*track) != nullptr;
    applicants.push_back({*pixel, tracked ? 1 : kUntrackedMerit});
    places.push_back(i);
  }

  std::vector<LandmarkObservation> observations;
  for (const std::size_t chosen :
       choose_spread(applicants, occupied, count, frame.camera.intrinsics)) {
    const FixedPoint& fixed = map_points[places[chosen]];
    LandmarkObservation observation =
        predict_point(fixed.position, std::nullopt, view, covariance,
                      frame.options.pixel_sigma * frame.features.pixel_size, fixed.covariance);
    observation.landmark = places[chosen];
    find_again(observation, fixed.look, frame.features, frame.options.gate_sigma);
    if (observation.in_view) observations.push_back(observation);
  }
  return observations;
}

FeatureReport describe(const LandmarkObservation& observation, const FixedPoint& fixed,
                       const Se3& world_from_body) {
  FeatureReport feature = describe(observation, LandmarkRecord{fixed.id});
  feature.anchor = true;
  add_depth(feature, fixed.position - world_from_body.translation, fixed.covariance);
  return feature;
}

std::optional<VecX> correct_by_fixed_points(const FixedPoints& map_points, Covariance& covariance,
                                            const FixedPointFrame& frame, FrameReport& report) {
  if (!map_points.points) return std::nullopt;
  std::vector<Vec2> occupied;
  for (const FeatureReport& feature : report.features) {
    if (feature.camera == 0 && feature.measured)
      occupied.emplace_back(feature.measured->cast<double>());
  }
  std::vector<LandmarkObservation> observations =
      observe_fixed_points(*map_points.points, map_points.count, occupied, covariance, frame);
  gate(observations, frame.options.gate_radius());
  for (const LandmarkObservation& observation : observations) {
    report.features.push_back(
        describe(observation, (*map_points.points)[observation.landmark], frame.world_from_body));
  }

  LinearMeasurements stack = stack_accepted(observations);
  if (stack.jacobian.empty()) return std::nullopt;
  // Their errors are much the same error, that of the map, so a whole view of them counts as one.
  stack.noise *= static_cast<double>(stack.jacobian.size()) / 2;
  const auto gain = KalmanGain::compute(covariance, stack);
  if (!gain) return std::nullopt;
  gain->shrink(covariance);
  return *gain * stack.innovation;
}

}  // namespace slamscope
