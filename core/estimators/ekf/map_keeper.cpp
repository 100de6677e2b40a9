#include "core/estimators/ekf/map_keeper.h"

#include <algorithm>

#include "core/estimators/ekf/landmark_report.h"
#include "core/model/statistics.h"

namespace slamscope {
namespace {

/// A landmark has a depth worth keeping once ρ is this many times its standard deviation.
constexpr double kConverged = 4;

bool has_depth(const SlamState& state, const StateLandmark& landmark) {
  return landmark.point.inverse_depth() > 2 * state.inverse_depth_sigma(landmark);
}

void count(LandmarkRecord& record, const Sighting& sighting, const MapFrame& frame) {
  if (!sighting.in_view ||
      !frame.camera.intrinsics.contains(sighting.measured.value_or(sighting.predicted)))
    return;
  ++record.times_predicted;
  if (sighting.verdict == Verdict::gated_out) ++record.misses_in_a_row;
  if (sighting.verdict != Verdict::accepted) return;
  record.count_measurement(frame.index);
  record.posterior_error = sighting.posterior_error.value_or(Vec2::Zero());

  if (sighting.keypoint >= 0)
    record.descriptor = frame.features.keypoints[sighting.keypoint].descriptor;
}

/// Why a landmark is not to be trusted, or nothing.
std::string_view fault_of(const SlamState& state, const StateLandmark& landmark,
                          const MapOptions& options) {
  const bool behind = landmark.point.inverse_depth() < -3 * state.inverse_depth_sigma(landmark);
  return behind ? "Its depth came out negative." : landmark.fault(options.trial);
}

}  // namespace

void MapKeeper::manage(SlamState& state, const std::vector<Sighting>& sightings,
                       const MapFrame& frame, const MapOptions& options, FrameReport& report) {
  for (const Sighting& sighting : sightings) {
    LandmarkRecord& record = state.record(sighting.landmark);
    count(record, sighting, frame);
    if (has_depth(state, state.landmarks()[sighting.landmark])) record.depth_is_guess = false;
  }
  follow_scene_depth(state, sightings);
  const std::vector<Vec2> occupied = cull(state, sightings, frame, options, report);

  recruiter_.observe(state, frame);
  const auto born = recruiter_.recruit(state, dormant_, occupied, frame, scene_, options);
  state.add(born);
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

void MapKeeper::settle_all(const SlamState* state) {
  std::vector<Landmark> changes = dormant_.trim(0);
  if (state != nullptr) {
    for (const StateLandmark& landmark : state->landmarks())
      retire(*state, landmark, LandmarkStatus::settled, changes);
  }
  map_.store(std::move(changes));
}

void MapKeeper::retire(const SlamState& state, const StateLandmark& landmark, LandmarkStatus status,
                       std::vector<Landmark>& changes) {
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

void MapKeeper::follow_scene_depth(const SlamState& state, const std::vector<Sighting>& sightings) {
  constexpr std::size_t kEnough = 5;
  std::vector<double> inverse_depths;
  for (const Sighting& sighting : sightings) {
    const StateLandmark& landmark = state.landmarks()[sighting.landmark];
    if (sighting.verdict != Verdict::accepted || !has_depth(state, landmark)) continue;
    inverse_depths.push_back(
        1 / (landmark.point.position() - state.vehicle().world_from_body.translation).norm());
  }
  if (inverse_depths.size() >= kEnough) scene_ = {median(std::move(inverse_depths)), true};
}

std::vector<Vec2> MapKeeper::cull(SlamState& state, const std::vector<Sighting>& sightings,
                                  const MapFrame& frame, const MapOptions& options,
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
  for (const Sighting& sighting : sightings) {
    const int i = sighting.landmark;
    FeatureReport feature = describe(state, sighting);
    const bool just_missed =
        frame.index - landmarks[i].last_measured_frame <= options.trial.max_misses;
    if (const std::string_view fault = fault_of(state, landmarks[i], options); !fault.empty()) {
      let_go(i, LandmarkStatus::deleted);
      recruiter_.candidates().forget(feature.id);
      feature.reason = fault;
    } else if (sighting.measured) {
      occupied.push_back(*sighting.measured);
    } else if (frame.by_descriptor && sighting.in_view && just_missed) {
      occupied.push_back(sighting.predicted);  // A corner is not detected in every image.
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
    if (sighting.in_view || leaving[i]) report.features.push_back(feature);
  }

  const int in_view = std::max(options.features_per_frame, static_cast<int>(occupied.size()));
  std::ranges::stable_sort(unseen, std::greater(),
                           [&](int i) { return landmarks[i].last_measured_frame; });
  for (int k = std::max(0, options.max_landmarks - in_view); k < std::ssize(unseen); ++k)
    let_go(unseen[k], LandmarkStatus::settled);

  map_.store(std::move(changes));
  state.remove(leaving);
  return occupied;
}

}  // namespace slamscope
