#include "core/estimators/ekf/recruiter.h"

#include <algorithm>

#include "core/filtering/spread.h"

namespace slamscope {
namespace {

constexpr double kReturningMerit = 2;

Se3 camera_pose(const SlamState& state, const MapFrame& frame) {
  return state.vehicle().world_from_body * frame.camera.body_from_camera;
}

double angle_sigma(const MapFrame& frame) {
  return frame.pixel_sigma / frame.camera.intrinsics.focal_length.mean();
}

}  // namespace

struct Recruiter::Offer : Applicant {
  LandmarkRecord record;
  double noise_scale = 1;
  const NewLandmark* known = nullptr;  ///< If it is a dormant landmark.
};

void Recruiter::observe(const SlamState& state, const MapFrame& frame) {
  candidates_.observe(frame.features, camera_pose(state, frame), frame.camera.intrinsics);
}

std::vector<NewLandmark> Recruiter::recruit(const SlamState& state, const DormantMap& dormant,
                                            const std::vector<Vec2>& occupied,
                                            const MapFrame& frame, const SceneDepth& scene,
                                            const MapOptions& options) {
  // Landmarks born together share an anchor, so waiting for a few keeps the state small.
  constexpr int kBatchesInView = 10;
  const int wanted = options.features_per_frame - static_cast<int>(occupied.size());
  if (wanted * kBatchesInView < options.features_per_frame) return {};

  std::vector<Offer> offers = frame.by_descriptor ? keypoints(frame) : tracks(state, frame);
  const std::vector<NewLandmark> returning = dormant.seen_again(state, frame);
  for (const NewLandmark& known : returning)
    offers.push_back({{known.pixel, kReturningMerit}, known.record, 1, &known});
  const std::vector<Applicant> applicants(offers.begin(), offers.end());

  std::vector<NewLandmark> born;
  for (const std::size_t place :
       choose_spread(applicants, occupied, wanted, frame.camera.intrinsics)) {
    Offer& best = offers[place];
    if (best.known != nullptr) {
      born.push_back(*best.known);
      continue;
    }
    const SceneDepth depth = depth_at(best.pixel, state, frame, scene);

    best.record.depth_is_guess = !depth.measured && state.vehicle().inertial;

    const auto sight =
        first_sight(best.pixel, depth.inverse, state.vehicle().world_from_body, frame.camera);
    if (!sight) continue;
    if (frame.by_descriptor) best.record.id = next_id_++;

    born.push_back(sighted_landmark(best.record, best.pixel, *sight,
                                    best.noise_scale * frame.pixel_sigma,
                                    options.depth_spread * std::max(depth.inverse, scene.inverse)));
  }
  for (NewLandmark& landmark : born) landmark.record.last_measured_frame = frame.index;
  return born;
}

std::vector<Recruiter::Offer> Recruiter::tracks(const SlamState& state,
                                                const MapFrame& frame) const {
  constexpr int kProvenFrames = 5;
  constexpr double kMaxMissSigmas = 6;
  std::vector<Offer> offers;
  for (const Track& track : frame.features.tracks) {
    if (std::ranges::count(state.landmarks(), track.id, &StateLandmark::id) > 0) continue;
    const auto seen = parallax_of(track, state, frame);
    if (!seen) continue;
    const double proof =
        std::min(1.0, static_cast<double>(candidates_.find(track.id)->frames) / kProvenFrames);
    const bool like_a_fixed_point = seen->miss <= kMaxMissSigmas * angle_sigma(frame);
    offers.push_back(
        {{track.pixel.cast<double>(), like_a_fixed_point ? proof : proof / 10}, {.id = track.id}});
  }
  return offers;
}

std::vector<Recruiter::Offer> Recruiter::keypoints(const MapFrame& frame) {
  const std::vector<Keypoint>& all = frame.features.keypoints;
  std::vector<Offer> offers;
  for (const Keypoint& keypoint : all) {
    // Strong corners are found again, and those of fine levels are found precisely.
    const double rank = static_cast<double>(offers.size()) / static_cast<double>(all.size());
    offers.push_back({{keypoint.pixel.cast<double>(), square(1 - rank) / keypoint.scale},
                      {.descriptor = keypoint.descriptor},
                      keypoint.scale});
  }
  return offers;
}

std::optional<Parallax> Recruiter::parallax_of(const Track& track, const SlamState& state,
                                               const MapFrame& frame) const {
  const Candidates::History* history = candidates_.find(track.id);
  const auto line =
      sight_line(track.pixel.cast<double>(), camera_pose(state, frame), frame.camera.intrinsics);
  if (history == nullptr || !line) return std::nullopt;
  return parallax(*line, history->line);
}

/// The scene's inverse depth, moved towards that of the nearest track as far as its parallax
/// warrants. It is only where the filter linearises: the prior stays wide.
SceneDepth Recruiter::depth_at(const Vec2& pixel, const SlamState& state, const MapFrame& frame,
                               const SceneDepth& scene) const {
  const std::vector<Track>& tracks = frame.features.tracks;
  const auto nearest = std::ranges::min_element(
      tracks, {}, [&](const Track& t) { return (t.pixel.cast<double>() - pixel).squaredNorm(); });
  const auto seen = nearest == tracks.end() ? std::nullopt : parallax_of(*nearest, state, frame);
  if (!seen) return scene;
  const double parallax_sigma = 3 * angle_sigma(frame);  // Two sightings, and the poses' drift.
  const double weight = square(seen->baseline * scene.inverse / parallax_sigma);
  const double blend = (scene.inverse + weight * seen->inverse_depth) / (1 + weight);
  return {std::clamp(blend, 0.0, 10 * scene.inverse), scene.measured || weight > 1};
}

}  // namespace slamscope
