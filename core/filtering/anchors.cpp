#include "core/filtering/anchors.h"

#include "core/filtering/spread.h"

namespace slamscope {

std::vector<Sighting> sight_anchors(std::span<const Anchor> anchors, int count,
                                    std::span<const Vec2> occupied, const Covariance& covariance,
                                    const AnchorFrame& frame) {
  constexpr double kUntrackedMerit = 0.2;
  const CameraView view(frame.world_from_body, frame.camera);
  std::vector<Applicant> applicants;
  std::vector<int> places;
  for (int i = 0; i < std::ssize(anchors); ++i) {
    const auto pixel = view.pixel_of(anchors[i].position);
    if (!pixel || !frame.camera.intrinsics.contains(*pixel)) continue;
    const std::optional<FeatureId>& track = anchors[i].look.track;
    const bool tracked = track && frame.features.find_track(*track) != nullptr;
    applicants.push_back({*pixel, tracked ? 1 : kUntrackedMerit});
    places.push_back(i);
  }

  std::vector<Sighting> sightings;
  for (const std::size_t chosen :
       choose_spread(applicants, occupied, count, frame.camera.intrinsics)) {
    const Anchor& anchor = anchors[places[chosen]];
    Sighting sighting =
        predict_point(anchor.position, std::nullopt, view, covariance,
                      frame.options.pixel_sigma * frame.features.pixel_size, anchor.covariance);
    sighting.landmark = places[chosen];
    find_again(sighting, anchor.look, frame.features, frame.options.gate_sigma);
    if (sighting.in_view) sightings.push_back(sighting);
  }
  return sightings;
}

FeatureReport describe(const Sighting& sighting, const Anchor& anchor, const Se3& world_from_body) {
  FeatureReport feature = describe(sighting, LandmarkRecord{anchor.id});
  feature.anchor = true;
  add_depth(feature, anchor.position - world_from_body.translation, anchor.covariance);
  return feature;
}

std::optional<VecX> correct_by_anchors(const AnchorSet& anchors, Covariance& covariance,
                                       const AnchorFrame& frame, FrameReport& report) {
  if (!anchors.points) return std::nullopt;
  std::vector<Vec2> occupied;
  for (const FeatureReport& feature : report.features) {
    if (feature.camera == 0 && feature.measured)
      occupied.emplace_back(feature.measured->cast<double>());
  }
  std::vector<Sighting> sightings =
      sight_anchors(*anchors.points, anchors.count, occupied, covariance, frame);
  gate(sightings, frame.options.gate_radius());
  for (const Sighting& sighting : sightings) {
    report.features.push_back(
        describe(sighting, (*anchors.points)[sighting.landmark], frame.world_from_body));
  }

  LinearMeasurements stack = stack_accepted(sightings);
  if (stack.jacobian.empty()) return std::nullopt;
  // Their errors are much the same error, that of the map, so a whole view of them counts as one.
  stack.noise *= static_cast<double>(stack.jacobian.size()) / 2;
  const auto gain = KalmanGain::compute(covariance, stack);
  if (!gain) return std::nullopt;
  gain->shrink(covariance);
  return *gain * stack.innovation;
}

}  // namespace slamscope
