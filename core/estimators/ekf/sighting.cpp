#include "core/estimators/ekf/sighting.h"

namespace slamscope {
namespace {

/// A track may still be there when its prediction has just left the image.
constexpr double kMarginPixels = -20;

/// The covariance of the anchor seen from the vehicle, apart from a turn of both together.
Mat3 baseline_covariance(const SlamState& state, const StateLandmark& landmark) {
  const Vec3 baseline = landmark.point.anchor - state.vehicle().world_from_body.translation;
  std::array<SparseRow, 3> rows;
  add_block(rows, landmark.anchor_index, Mat3::Identity());
  add_block(rows, kPosition, -Mat3::Identity());
  add_block(rows, kOrientation, hat(baseline));
  return state.covariance().of(rows);
}

/// Fills in H and R. The measurement has the product of inverse depth and baseline in it, which H
/// describes badly while both are uncertain.
void linearise(Sighting& sighting, const SlamState& state, Projection projection,
               double pixel_sigma) {
  const StateLandmark& landmark = state.landmarks()[sighting.landmark];
  const double rho_sigma = state.inverse_depth_sigma(landmark);
  const Mat3 doubt = baseline_covariance(state, landmark);
  const Mat<2, 3> by_product = rho_sigma * projection.d_direction;
  Mat2 left_out = by_product * doubt * by_product.transpose();

  // A baseline that may be nothing but error would teach a depth that is nothing but error.
  const double sigmas_needed = landmark.depth_is_guess ? 4 : 2;
  if (state.vehicle().inertial &&
      projection.baseline.squaredNorm() < square(sigmas_needed) * doubt.trace()) {
    const Vec2 unexplained = rho_sigma * projection.d_ray.col(2);
    left_out += unexplained * unexplained.transpose();
    projection.d_ray.col(2).setZero();
    // Blind guesses are all wrong in the same way, and must not average out.
    if (landmark.depth_is_guess) left_out *= static_cast<double>(state.landmarks().size());
  }
  sighting.noise = square(pixel_sigma) * Mat2::Identity() + left_out;

  state.add_pose_blocks(sighting.jacobian, projection.d_orientation, -projection.d_anchor);
  add_block(sighting.jacobian, landmark.anchor_index, projection.d_anchor);
  add_block(sighting.jacobian, landmark.ray_index, projection.d_ray);
}

}  // namespace

std::vector<Sighting> predict_sightings(const SlamState& state, const MountedCamera& camera,
                                        double pixel_sigma) {
  std::vector<Sighting> sightings(state.landmarks().size());
  for (int i = 0; i < std::ssize(sightings); ++i) {
    Sighting& sighting = sightings[i];
    sighting.landmark = i;
    const auto projection =
        project(state.landmarks()[i].point, state.vehicle().world_from_body, camera);
    if (!projection || !camera.intrinsics.contains(projection->pixel, kMarginPixels)) continue;
    sighting.in_view = true;
    sighting.predicted = projection->pixel;
    linearise(sighting, state, *projection, pixel_sigma);
    sighting.innovation_covariance = state.covariance().of(sighting.jacobian) + sighting.noise;
  }
  return sightings;
}

void find_posterior_errors(std::vector<Sighting>& sightings, const SlamState& state,
                           const MountedCamera& camera) {
  for (Sighting& sighting : sightings) {
    if (!sighting.measured) continue;
    const auto after = project(state.landmarks()[sighting.landmark].point,
                               state.vehicle().world_from_body, camera);
    if (after) sighting.posterior_error = *sighting.measured - after->pixel;
  }
}

}  // namespace slamscope
