#include "core/estimators/gimbal/gimbal_map.h"

#include <algorithm>

namespace slamscope {
namespace {

Landmark shown_point(const FixedPoint& fixed, LandmarkStatus status) {
  return {fixed.id, status, fixed.position.cast<float>(), fixed.covariance.cast<float>(),
          LandmarkOrigin::converged};
}

}  // namespace

GimbalObservations GimbalMap::sight(const FilterState& state, const FixedPoints& global,
                                    const FixedPointFrame& frame, const GimbalOptions& options) {
  GimbalObservations observations;
  const CameraView view(frame.world_from_body, frame.camera);
  std::vector<Vec2> occupied;
  for (int i = 0; i < std::ssize(landmarks_); ++i) {
    LandmarkObservation& observation = observations.all.emplace_back(
        predict_point(state.points()[i].position, state.points()[i].index, view, state.covariance(),
                      options.update.pixel_sigma * frame.features.pixel_size));
    observation.landmark = i;
    find_again(observation, {landmarks_[i].descriptor, landmarks_[i].track}, frame.features,
               options.update.gate_sigma);
    if (observation.measured) occupied.push_back(*observation.measured);
  }

  // The global map has taken over those from before its last keyframe, and optimised them.
  if (global.points && !global.points->empty())
    std::erase_if(own_, [&](const OwnFixedPoint& fixed) { return fixed.since <= global.frame; });
  observations.map_points.assign(own_.begin(), own_.end());
  if (global.points)
    observations.map_points.insert(observations.map_points.end(), global.points->begin(),
                                   global.points->end());
  if (options.matching.association == Association::descriptor && !frame.features.known_identities) {
    for (FixedPoint& fixed : observations.map_points) fixed.look.track.reset();
  }
  const std::vector<LandmarkObservation> fixed = observe_fixed_points(
      observations.map_points, options.convergence.map_points, occupied, state.covariance(), frame);
  observations.all.insert(observations.all.end(), fixed.begin(), fixed.end());
  return observations;
}

void GimbalMap::cull(FilterState& state, const GimbalObservations& observations,
                     const GimbalOptions& options, FrameReport& report) {
  constexpr int kMinMeasurements = 3;
  cull_map_points(state, observations, options, report);
  std::vector<bool> leaving(landmarks_.size());
  std::vector<GimbalLandmark> staying;
  for (int i = 0; i < std::ssize(landmarks_); ++i) {
    GimbalLandmark& landmark = landmarks_[i];
    const LandmarkObservation& observation = observations.all[i];
    ++landmark.times_predicted;
    ++landmark.misses_in_a_row;
    if (observation.verdict == Verdict::accepted) landmark.count_measurement(report.frame);
    FeatureReport& feature = report.features.emplace_back(describe(observation, landmark));
    add_depth(feature, state, i);

    const Mat3 covariance = relative_covariance(state, i);
    const bool converged =
        std::sqrt(covariance.trace()) * feature.inverse_depth < options.convergence.lambda &&
        landmark.times_measured >= kMinMeasurements;
    const std::string_view fault =
        observation.in_view ? landmark.fault(options.trial) : "It has left the view.";
    leaving[i] = true;
    if (!fault.empty()) {
      feature.verdict = Verdict::removed;
      feature.reason = fault;
      if (converged) settled_.push_back(map_point(state, i, landmark.id, LandmarkStatus::settled));
    } else if (converged && options.convergence.map_points > 0) {
      own_.push_back({{landmark.id,
                       state.points()[i].position,
                       covariance,
                       {landmark.descriptor, landmark.track}},
                      report.frame,
                      report.frame});
    } else {
      leaving[i] = false;
      staying.push_back(landmark);
    }
  }
  landmarks_ = std::move(staying);
  state.remove_points(leaving);
}

void GimbalMap::cull_map_points(const FilterState& state, const GimbalObservations& observations,
                                const GimbalOptions& options, FrameReport& report) {
  for (const LandmarkObservation& observation :
       std::span(observations.all).subspan(landmarks_.size())) {
    report.features.push_back(describe(observation, observations.map_points[observation.landmark],
                                       state.vehicle().world_from_body));
    if (observation.verdict == Verdict::accepted && observation.landmark < std::ssize(own_))
      own_[observation.landmark].last_measured_frame = report.frame;
  }
  std::erase_if(own_, [&](const OwnFixedPoint& fixed) {
    const bool old = report.frame - fixed.last_measured_frame > options.trial.predict_threshold;
    if (old) settled_.push_back(shown_point(fixed, LandmarkStatus::settled));
    return old;
  });
}

void GimbalMap::top_up(FilterState& state, const Ground& ground, const Rig& rig,
                       const Features& features, const GimbalOptions& options,
                       FrameReport& report) {
  std::vector<Vec2> occupied;
  int map_points = 0;
  for (const FeatureReport& feature : report.features) {
    if (feature.verdict == Verdict::removed) continue;
    occupied.emplace_back(feature.measured.value_or(*feature.predicted).cast<double>());
    if (feature.anchor && feature.verdict == Verdict::accepted) ++map_points;
  }
  const int wanted = options.landmarks - std::min(map_points, options.landmarks / 2) -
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
  state.add_points(points, pixel_sigma);
}

LandmarkMap GimbalMap::snapshot(const FilterState& state) {
  std::vector<Landmark> active;
  active.reserve(landmarks_.size() + own_.size());
  for (int i = 0; i < std::ssize(landmarks_); ++i)
    active.push_back(map_point(state, i, landmarks_[i].id, LandmarkStatus::active));
  for (const OwnFixedPoint& fixed : own_)
    active.push_back(shown_point(fixed, LandmarkStatus::settled));
  map_.set_active(std::move(active));
  map_.store(std::exchange(settled_, {}));
  return map_;
}

}  // namespace slamscope
