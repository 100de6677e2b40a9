#include "core/filtering/map_policy/map_keeper.h"

#include <algorithm>

#include "core/filtering/reports/landmark_report.h"
#include "core/model/statistics.h"

namespace slamscope {
namespace {

/// A landmark has a depth worth keeping once ρ is this many times its standard deviation.
constexpr double kConverged = 4;

bool has_depth(const FilterState& state, const StateLandmark& landmark) {
  return landmark.point.inverse_depth() > 2 * state.inverse_depth_sigma(landmark);
}

void count(LandmarkRecord& record, const LandmarkObservation& observation,
           const CameraFrame& frame) {
  if (!observation.in_view ||
      !frame.left().intrinsics.contains(observation.measured.value_or(observation.predicted)))
    return;
  ++record.times_predicted;
  if (observation.verdict == Verdict::gated_out) ++record.misses_in_a_row;
  if (observation.verdict != Verdict::accepted) return;
  record.count_measurement(frame.index);

  if (observation.keypoint >= 0)
    record.descriptor = frame.features.keypoints[observation.keypoint].descriptor;
}

/// Why a landmark is not to be trusted, or nothing.
std::string_view fault_of(const FilterState& state, const StateLandmark& landmark,
                          const MapOptions& options) {
  const bool behind = landmark.point.inverse_depth() < -3 * state.inverse_depth_sigma(landmark);
  return behind ? "Its depth came out negative." : landmark.fault(options.trial);
}

}  // namespace

void MapKeeper::manage(FilterState& state, const std::vector<LandmarkObservation>& observations,
                       const CameraFrame& frame, const MapOptions& options, FrameReport& report) {
  // A landmark lives by the left camera, whose track it is.
  const auto left = std::span(observations).first(state.landmarks().size());
  for (const LandmarkObservation& observation : observations) {
    LandmarkRecord& record = state.record(observation.landmark);
    if (observation.verdict == Verdict::accepted)
      record.posterior_errors[observation.camera] =
          observation.posterior_error.value_or(Vec2::Zero());
    if (observation.camera == 0) {
      count(record, observation, frame);
    } else if (observation.measured) {
      report.features.push_back(describe(state, observation));
    }
    if (has_depth(state, state.landmarks()[observation.landmark])) record.depth_is_guess = false;
  }
  follow_scene_depth(state, left);
  const std::vector<Vec2> occupied = cull(state, left, frame, options, report);

  selection_.observe(state, frame);
  const auto born = selection_.select(state, dormant_, occupied, frame, scene_, options);
  state.add_landmarks(born);
  for (const NewLandmark& landmark : born) {
    dormant_.forget(landmark.record.id);
    report.features.push_back(describe(landmark));
  }
  report.candidates = unused_points(state, frame);

  std::vector<Landmark> active;
  for (const StateLandmark& landmark : state.landmarks()) {
    if (const auto point = map_point(state, landmark, LandmarkStatus::active))
      active.push_back(*point);
  }
  map_.set_active(std::move(active));
  report.map = map_;
}

void MapKeeper::settle_all(const FilterState* state) {
  std::vector<Landmark> changes = dormant_.trim(0);
  if (state != nullptr) {
    for (const StateLandmark& landmark : state->landmarks())
      retire(*state, landmark, LandmarkStatus::settled, changes);
  }
  map_.store(std::move(changes));
}

void MapKeeper::retire(const FilterState& state, const StateLandmark& landmark,
                       LandmarkStatus status, std::vector<Landmark>& changes) {
  const bool converged =
      landmark.point.inverse_depth() > kConverged * state.inverse_depth_sigma(landmark);
  if (status == LandmarkStatus::deleted || !converged) {
    if (landmark.was_dormant) changes.push_back({landmark.id, LandmarkStatus::deleted});
    return;
  }
  changes.push_back(*map_point(state, landmark, status));
  if (status == LandmarkStatus::dormant) {
    LandmarkRecord record = static_cast<const LandmarkRecord&>(landmark);
    record.was_dormant = true;
    dormant_.put(record, changes.back());
  }
}

void MapKeeper::follow_scene_depth(const FilterState& state,
                                   std::span<const LandmarkObservation> observations) {
  constexpr std::size_t kEnough = 5;
  std::vector<double> inverse_depths;
  for (const LandmarkObservation& observation : observations) {
    const StateLandmark& landmark = state.landmarks()[observation.landmark];
    if (observation.verdict != Verdict::accepted || !has_depth(state, landmark)) continue;
    inverse_depths.push_back(
        1 / (landmark.point.position() - state.vehicle().world_from_body.translation).norm());
  }
  if (inverse_depths.size() >= kEnough) scene_ = {median(std::move(inverse_depths)), true};
}

std::vector<Vec2> MapKeeper::cull(FilterState& state,
                                  std::span<const LandmarkObservation> observations,
                                  const CameraFrame& frame, const MapOptions& options,
                                  FrameReport& report) {
  const std::vector<StateLandmark>& landmarks = state.landmarks();
  const bool can_return = frame.by_descriptor || frame.features.known_identities;
  std::vector<bool> leaving(landmarks.size());
  std::vector<Landmark> changes = dormant_.trim(options.max_dormant);
  const auto let_go = [&](int i, LandmarkStatus status) {
    leaving[i] = true;
    retire(state, landmarks[i], status, changes);
  };

  std::vector<Vec2> occupied;
  std::vector<int> unseen;
  for (const LandmarkObservation& observation : observations) {
    const int i = observation.landmark;
    FeatureReport feature = describe(state, observation);
    const bool just_missed =
        frame.index - landmarks[i].last_measured_frame <= options.trial.max_misses;
    if (const std::string_view fault = fault_of(state, landmarks[i], options); !fault.empty()) {
      let_go(i, LandmarkStatus::deleted);
      selection_.candidates().forget(feature.id);
      feature.reason = fault;
    } else if (observation.measured) {
      occupied.push_back(*observation.measured);
    } else if (frame.by_descriptor && observation.in_view && just_missed) {
      occupied.push_back(observation.predicted);  // A corner is not detected in every image.
    } else if (!can_return) {
      let_go(i, LandmarkStatus::settled);
      feature.reason = "Its track has ended.";
    } else if (options.partial_update) {
      let_go(i, LandmarkStatus::dormant);
      feature.reason = "It is out of sight, and goes dormant.";
    } else {
      unseen.push_back(i);
    }
    if (leaving[i]) feature.verdict = Verdict::removed;
    if (observation.in_view || leaving[i]) report.features.push_back(feature);
  }

  const int in_view = std::max(options.features_per_frame, static_cast<int>(occupied.size()));
  std::ranges::stable_sort(unseen, std::greater(),
                           [&](int i) { return landmarks[i].last_measured_frame; });
  for (int k = std::max(0, options.max_landmarks - in_view); k < std::ssize(unseen); ++k)
    let_go(unseen[k], LandmarkStatus::settled);

  map_.store(std::move(changes));
  state.remove_landmarks(leaving);
  return occupied;
}

}  // namespace slamscope
