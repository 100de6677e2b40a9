#include "core/estimators/gimbal/gimbal_map.h"

#include <algorithm>

namespace slamscope {
namespace {

Landmark anchor_point(const Anchor& anchor, LandmarkStatus status) {
  return {anchor.id, status, anchor.position.cast<float>(), anchor.covariance.cast<float>(),
          LandmarkOrigin::converged};
}

}  // namespace

GimbalSightings GimbalMap::sight(const EuclideanState& state, const AnchorSet& global,
                                 const AnchorFrame& frame, const GimbalOptions& options) {
  GimbalSightings sightings;
  const CameraView view(frame.world_from_body, frame.camera);
  std::vector<Vec2> occupied;
  for (int i = 0; i < std::ssize(landmarks_); ++i) {
    Sighting& sighting = sightings.all.emplace_back(
        predict_point(state.points()[i], state.index_of(i), view, state.covariance(),
                      options.update.pixel_sigma * frame.features.pixel_size));
    sighting.landmark = i;
    find_again(sighting, {landmarks_[i].descriptor, landmarks_[i].track}, frame.features,
               options.update.gate_sigma);
    if (sighting.measured) occupied.push_back(*sighting.measured);
  }

  // The global map has taken over those from before its last keyframe, and optimised them.
  if (global.points && !global.points->empty())
    std::erase_if(own_, [&](const OwnAnchor& anchor) { return anchor.since <= global.frame; });
  sightings.anchors.assign(own_.begin(), own_.end());
  if (global.points)
    sightings.anchors.insert(sightings.anchors.end(), global.points->begin(), global.points->end());
  if (options.matching.association == Association::descriptor && !frame.features.known_identities) {
    for (Anchor& anchor : sightings.anchors) anchor.look.track.reset();
  }
  const std::vector<Sighting> fixed = sight_anchors(sightings.anchors, options.convergence.anchors,
                                                    occupied, state.covariance(), frame);
  sightings.all.insert(sightings.all.end(), fixed.begin(), fixed.end());
  return sightings;
}

void GimbalMap::cull(EuclideanState& state, const GimbalSightings& sightings,
                     const GimbalOptions& options, FrameReport& report) {
  constexpr int kMinMeasurements = 3;
  cull_anchors(state, sightings, options, report);
  std::vector<bool> leaving(landmarks_.size());
  std::vector<GimbalLandmark> staying;
  for (int i = 0; i < std::ssize(landmarks_); ++i) {
    GimbalLandmark& landmark = landmarks_[i];
    const Sighting& sighting = sightings.all[i];
    ++landmark.times_predicted;
    ++landmark.misses_in_a_row;
    if (sighting.verdict == Verdict::accepted) landmark.count_measurement(report.frame);
    FeatureReport& feature = report.features.emplace_back(describe(sighting, landmark));
    add_depth(feature, state, i);

    const Mat3 covariance = relative_covariance(state, i);
    const bool converged =
        std::sqrt(covariance.trace()) * feature.inverse_depth < options.convergence.lambda &&
        landmark.times_measured >= kMinMeasurements;
    const std::string_view fault =
        sighting.in_view ? landmark.fault(options.trial) : "It has left the view.";
    leaving[i] = true;
    if (!fault.empty()) {
      feature.verdict = Verdict::removed;
      feature.reason = fault;
      if (converged) settled_.push_back(map_point(state, i, landmark.id, LandmarkStatus::settled));
    } else if (converged && options.convergence.anchors > 0) {
      own_.push_back(
          {{landmark.id, state.points()[i], covariance, {landmark.descriptor, landmark.track}},
           report.frame,
           report.frame});
    } else {
      leaving[i] = false;
      staying.push_back(landmark);
    }
  }
  landmarks_ = std::move(staying);
  state.remove(leaving);
}

void GimbalMap::cull_anchors(const EuclideanState& state, const GimbalSightings& sightings,
                             const GimbalOptions& options, FrameReport& report) {
  for (const Sighting& sighting : std::span(sightings.all).subspan(landmarks_.size())) {
    report.features.push_back(
        describe(sighting, sightings.anchors[sighting.landmark], state.vehicle().world_from_body));
    if (sighting.verdict == Verdict::accepted && sighting.landmark < std::ssize(own_))
      own_[sighting.landmark].last_measured_frame = report.frame;
  }
  std::erase_if(own_, [&](const OwnAnchor& anchor) {
    const bool old = report.frame - anchor.last_measured_frame > options.trial.predict_threshold;
    if (old) settled_.push_back(anchor_point(anchor, LandmarkStatus::settled));
    return old;
  });
}

void GimbalMap::top_up(EuclideanState& state, const Ground& ground, const Rig& rig,
                       const Features& features, const GimbalOptions& options,
                       FrameReport& report) {
  std::vector<Vec2> occupied;
  int anchors = 0;
  for (const FeatureReport& feature : report.features) {
    if (feature.verdict == Verdict::removed) continue;
    occupied.emplace_back(feature.measured.value_or(*feature.predicted).cast<double>());
    if (feature.anchor && feature.verdict == Verdict::accepted) ++anchors;
  }
  const int wanted = options.landmarks - std::min(anchors, options.landmarks / 2) -
                     static_cast<int>(landmarks_.size());
  const double pixel_sigma = options.update.pixel_sigma * features.pixel_size;
  std::vector<StereoPoint> points;
  for (const Keypoint& offer : choose_new_points(features, options.matching.association, occupied,
                                                 wanted, rig.cameras.front().intrinsics)) {
    const auto point = ground.point_at(offer.pixel.cast<double>(), pixel_sigma,
                                       state.vehicle().world_from_body, rig, options.relief);
    if (!point) continue;
    points.push_back(*point);
    landmarks_.push_back({{.id = next_id_++, .descriptor = offer.descriptor}, offer.track});
    report.features.push_back(
        {.id = landmarks_.back().id, .verdict = Verdict::added, .measured = offer.pixel});
    add_depth(report.features.back(), point->position, square(pixel_sigma) * point->covariance);
  }
  state.add(points, pixel_sigma);
}

LandmarkMap GimbalMap::snapshot(const EuclideanState& state) {
  std::vector<Landmark> active;
  active.reserve(landmarks_.size() + own_.size());
  for (int i = 0; i < std::ssize(landmarks_); ++i)
    active.push_back(map_point(state, i, landmarks_[i].id, LandmarkStatus::active));
  for (const OwnAnchor& anchor : own_)
    active.push_back(anchor_point(anchor, LandmarkStatus::settled));
  map_.set_active(std::move(active));
  map_.store(std::exchange(settled_, {}));
  return map_;
}

}  // namespace slamscope
