#include "core/estimators/ekf/recruiter.h"

#include <algorithm>

namespace slamscope {
namespace {

// Distances in the image, as shares of its height.
constexpr double kAmpleClearance = 0.25;
constexpr double kMinClearance = 0.015;
constexpr double kAmpleMargin = 0.1;

constexpr double kReturningMerit = 2;

Se3 camera_pose(const SlamState& state, const MapFrame& frame) {
  return state.vehicle().world_from_body * frame.camera.body_from_camera;
}

double angle_sigma(const MapFrame& frame) {
  return frame.pixel_sigma / frame.camera.intrinsics.focal_length.mean();
}

/// A point near the border is likely to leave before it has been of use.
double border_merit(const Vec2& pixel, const Camera& camera) {
  const double margin =
      std::min({pixel.x(), pixel.y(), camera.width - pixel.x(), camera.height - pixel.y()});
  return std::clamp(margin / (kAmpleMargin * camera.height), 0.1, 1.0);
}

}  // namespace

/// A point that could become a landmark. The one with the largest merit × clearance is taken.
struct Recruiter::Applicant {
  LandmarkRecord record;
  Vec2 pixel;
  double merit = 1;
  double noise_scale = 1;
  const NewLandmark* known = nullptr;  ///< If it is a dormant landmark.
  double clearance = kAmpleClearance;  ///< To the nearest landmark.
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
  const auto wanted = options.features_per_frame - std::ssize(occupied);
  if (wanted * kBatchesInView < options.features_per_frame) return {};

  const Camera& camera = frame.camera.intrinsics;
  std::vector<Applicant> applicants = frame.by_descriptor ? keypoints(frame) : tracks(state, frame);
  const std::vector<NewLandmark> returning = dormant.seen_again(state, frame);
  for (const NewLandmark& known : returning)
    applicants.push_back({known.record, known.pixel, kReturningMerit, 1, &known});
  for (Applicant& applicant : applicants) applicant.merit *= border_merit(applicant.pixel, camera);
  const auto occupy = [&](const Vec2& pixel) {
    for (Applicant& a : applicants)
      a.clearance = std::min(a.clearance, (a.pixel - pixel).norm() / camera.height);
    std::erase_if(applicants, [](const Applicant& a) { return a.clearance < kMinClearance; });
  };
  for (const Vec2& pixel : occupied) occupy(pixel);

  std::vector<NewLandmark> born;
  while (std::ssize(born) < wanted && !applicants.empty()) {
    Applicant best = *std::ranges::max_element(
        applicants, {}, [](const Applicant& a) { return a.merit * a.clearance; });
    occupy(best.pixel);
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

std::vector<Recruiter::Applicant> Recruiter::tracks(const SlamState& state,
                                                    const MapFrame& frame) const {
  constexpr int kProvenFrames = 5;
  constexpr double kMaxMissSigmas = 6;
  std::vector<Applicant> applicants;
  for (const Track& track : frame.features.tracks) {
    if (std::ranges::count(state.landmarks(), track.id, &StateLandmark::id) > 0) continue;
    const auto seen = parallax_of(track, state, frame);
    if (!seen) continue;
    const double proof =
        std::min(1.0, static_cast<double>(candidates_.find(track.id)->frames) / kProvenFrames);
    const bool like_a_fixed_point = seen->miss <= kMaxMissSigmas * angle_sigma(frame);
    applicants.push_back(
        {{.id = track.id}, track.pixel.cast<double>(), like_a_fixed_point ? proof : proof / 10});
  }
  return applicants;
}

std::vector<Recruiter::Applicant> Recruiter::keypoints(const MapFrame& frame) {
  const std::vector<Keypoint>& all = frame.features.keypoints;
  std::vector<Applicant> applicants;
  for (const Keypoint& keypoint : all) {
    // Strong corners are found again, and those of fine levels are found precisely.
    const double rank = static_cast<double>(applicants.size()) / static_cast<double>(all.size());
    applicants.push_back({{.descriptor = keypoint.descriptor},
                          keypoint.pixel.cast<double>(),
                          square(1 - rank) / keypoint.scale,
                          keypoint.scale});
  }
  return applicants;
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
