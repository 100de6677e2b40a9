#include "core/estimators/stereo_ekf/active_search.h"

#include <algorithm>

#include "core/filtering/point_sighting.h"

namespace slamscope {
namespace {

std::array<CameraView, 2> views_of(const EuclideanState& state,
                                   std::span<const MountedCamera> cameras) {
  const Se3& pose = state.vehicle().world_from_body;
  return {CameraView(pose, cameras[0]), CameraView(pose, cameras[1])};
}

void search_template(Sighting& sighting, StereoLandmark& landmark, const PointProjection& seen,
                     const cv::Mat& image, const StereoOptions& options) {
  // A template that is stretched further than this slides off its point.
  const double kMaxAreaChange = 2.5;
  const Mat2f facing = (seen.d_point * landmark.surface).cast<float>();
  Mat2f& strain = landmark.strain[sighting.camera];
  const Mat2f shape = facing * strain;
  const bool similar =
      shape.determinant() < kMaxAreaChange && shape.determinant() > 1 / kMaxAreaChange;
  if (!similar) {
    sighting.reason = "The view has changed too much for its template.";
    return;
  }
  const TemplateMatch match = landmark.look->search(
      image, {sighting.predicted, sighting.innovation_covariance, options.update.gate_sigma, shape,
              options.patch_size, options.min_correlation});
  if (match.outcome != SearchOutcome::found) {
    sighting.reason = "Nothing inside the ellipse correlates with its template.";
    return;
  }
  sighting.measured = match.warp.centre.cast<double>();
  strain = facing.inverse() * match.warp.shape;
}

}  // namespace

std::vector<Sighting> predict_sightings(const EuclideanState& state,
                                        std::span<const MountedCamera> cameras,
                                        double pixel_sigma) {
  const std::array<CameraView, 2> views = views_of(state, cameras);
  std::vector<Sighting> sightings;
  sightings.reserve(2 * state.points().size());
  for (int i = 0; i < std::ssize(state.points()); ++i) {
    for (const int eye : {0, 1}) {
      Sighting& sighting = sightings.emplace_back(predict_point(
          state.points()[i], state.index_of(i), views[eye], state.covariance(), pixel_sigma));
      sighting.landmark = i;
      sighting.camera = eye;
    }
  }
  return sightings;
}

void search(std::vector<Sighting>& sightings, const EuclideanState& state,
            std::vector<StereoLandmark>& landmarks, const StereoFrame& frame,
            const StereoOptions& options) {
  const std::array<CameraView, 2> views = views_of(state, frame.cameras);
  for (Sighting& sighting : sightings) {
    if (!sighting.in_view) continue;
    StereoLandmark& landmark = landmarks[sighting.landmark];
    const cv::Mat& image = frame.images[sighting.camera];
    if (!options.searches(sighting.camera)) {
      sighting.reason = "The search in this image is switched off.";
    } else if (!landmark.look) {
      const Track* track = frame.features.find_track(landmark.id, sighting.camera);
      if (track != nullptr) sighting.measured = track->pixel.cast<double>();
      if (track == nullptr) sighting.reason = "It has no measurement in this image.";
    } else if (image.empty()) {
      sighting.reason = "This image is missing.";
    } else {
      search_template(sighting, landmark,
                      *views[sighting.camera].project(state.points()[sighting.landmark]), image,
                      options);
    }
  }
}

void reject_movers(std::vector<Sighting>& sightings, std::span<const Vec2f> movers,
                   const Camera& camera) {
  const double reach = 0.015 * camera.height;
  for (std::size_t i = 0; i < sightings.size(); i += 2) {
    const std::optional<Vec2> left = sightings[i].measured;
    if (!left || std::ranges::none_of(movers, [&](const Vec2f& mover) {
          return (mover.cast<double>() - *left).norm() < reach;
        }))
      continue;
    for (Sighting& sighting : std::span(sightings).subspan(i, 2)) {
      if (!sighting.measured) continue;
      sighting.verdict = Verdict::gated_out;
      sighting.reason = "It lies on something that moves.";
    }
  }
}

std::optional<InnovationTest> correct(EuclideanState& state, std::vector<Sighting>& sightings,
                                      std::span<const MountedCamera> cameras, double shared_noise,
                                      ErrorForm form) {
  LinearMeasurements stack = stack_accepted(sightings);

  Eigen::Index row = 0;
  for (std::size_t i = 0; i < sightings.size(); ++i) {
    if (sightings[i].verdict != Verdict::accepted) continue;
    if (sightings[i].camera == 1 && sightings[i - 1].verdict == Verdict::accepted) {
      stack.noise.block<2, 2>(row, row - 2) = stack.noise.block<2, 2>(row - 2, row) =
          shared_noise * sightings[i].noise;
    }
    row += 2;
  }

  const std::optional<InnovationTest> test = state.update(stack, form);

  const std::array<CameraView, 2> views = views_of(state, cameras);
  for (Sighting& sighting : sightings) {
    const auto after = views[sighting.camera].pixel_of(state.points()[sighting.landmark]);
    if (sighting.measured && after) sighting.posterior_error = *sighting.measured - *after;
  }
  return test;
}

}  // namespace slamscope
