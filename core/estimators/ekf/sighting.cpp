#include "core/estimators/ekf/sighting.h"

#include <Eigen/LU>

namespace slamscope {
namespace {

/// A track may still be there when its prediction has just left the image.
constexpr double kMarginPixels = -20;

/// The covariance of the anchor seen from the vehicle, apart from a turn of both together.
Mat3 baseline_covariance(const SlamState& state, const StateLandmark& landmark,
                         const Vec3& baseline) {
  std::array<SparseRow, 3> rows;
  add_block(rows, landmark.anchor_index, Mat3::Identity());
  add_block(rows, kPosition, -Mat3::Identity());
  add_block(rows, kOrientation, hat(baseline));
  return state.covariance().of(rows);
}

}  // namespace

std::array<SparseRow, 2> jacobian_rows(const StateLandmark& landmark,
                                       const Projection& projection) {
  std::array<SparseRow, 2> rows;
  add_block(rows, kOrientation, projection.d_orientation);
  add_block(rows, kPosition, -projection.d_anchor);
  add_block(rows, landmark.anchor_index, projection.d_anchor);
  add_block(rows, landmark.ray_index, projection.d_ray);
  return rows;
}

std::vector<Sighting> predict_sightings(const SlamState& state, const MountedCamera& camera,
                                        double pixel_sigma) {
  const Se3& pose = state.vehicle().world_from_body;
  std::vector<Sighting> sightings;
  sightings.reserve(state.landmarks().size());
  for (const StateLandmark& landmark : state.landmarks()) {
    Sighting& sighting =
        sightings.emplace_back(Sighting{.landmark = static_cast<int>(sightings.size())});
    auto projection = project(landmark.point, pose, camera);
    if (!projection || !camera.intrinsics.contains(projection->pixel, kMarginPixels)) continue;

    // The measurement has the product of inverse depth and baseline in it. While both are
    // uncertain, the product of their errors, which H leaves out, is as good as noise.
    const Mat3 doubt =
        baseline_covariance(state, landmark, landmark.point.anchor - pose.translation);
    const Mat<2, 3> by_product = state.inverse_depth_sigma(landmark) * projection->d_direction;
    sighting.noise =
        square(pixel_sigma) * Mat2::Identity() + 1 * by_product * doubt * by_product.transpose();
    const Vec3 baseline = landmark.point.anchor - pose * camera.body_from_camera.translation;
    sighting.has_baseline =
        !state.vehicle().inertial || baseline.squaredNorm() >= square(2) * doubt.trace();
    sighting.in_view = true;
    sighting.predicted = projection->pixel;
    sighting.innovation_covariance =
        state.covariance().of(jacobian_rows(landmark, *projection)) + sighting.noise;
  }
  return sightings;
}

}  // namespace slamscope
