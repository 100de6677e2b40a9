#include "core/estimators/ekf/correction.h"

#include "core/filtering/kalman.h"
#include "core/filtering/stillness.h"

namespace slamscope {
namespace {

/// The accepted sightings, linearised at the inverse depths and baselines that `error` leads to.
/// The measurement is close to linear in all else, and leaving that where the covariance has it
/// keeps a turn of the world unobservable.
LinearMeasurements linearise(const SlamState& state, const std::vector<const Sighting*>& accepted,
                             const MountedCamera& camera, const VecX& error) {
  const Se3& pose = state.vehicle().world_from_body;
  const Eigen::Index rows = 2 * std::ssize(accepted);
  LinearMeasurements stack{.innovation = VecX(rows), .noise = MatX::Zero(rows, rows)};
  for (const Sighting* sighting : accepted) {
    const StateLandmark& landmark = state.landmarks()[sighting->landmark];
    InverseDepthPoint point = landmark.point;
    double depth_step = error[landmark.ray_index + 2];
    point.ray.z() += depth_step;
    auto projection = project(point, pose, camera);
    if (!projection) {
      depth_step = 0;
      projection = project(landmark.point, pose, camera);
    }
    const Vec3 baseline_step =
        error.segment<3>(landmark.anchor_index) - error.segment<3>(kPosition) +
        (point.anchor - pose.translation).cross(error.segment<3>(kOrientation));
    projection->d_ray.col(2) += 1 * projection->d_direction * baseline_step;

    const Eigen::Index row = std::ssize(stack.jacobian);
    stack.noise.block<2, 2>(row, row) = sighting->noise;
    if (!sighting->has_baseline) {
      // A baseline that may be nothing but error would teach a depth that is nothing but error.
      const Vec2 unexplained = state.inverse_depth_sigma(landmark) * projection->d_ray.col(2);
      stack.noise.block<2, 2>(row, row) += unexplained * unexplained.transpose();
      projection->d_ray.col(2).setZero();
    }
    stack.innovation.segment<2>(row) =
        *sighting->measured - projection->pixel + depth_step * projection->d_ray.col(2);
    for (const SparseRow& h : jacobian_rows(landmark, *projection)) stack.jacobian.push_back(h);
  }
  return stack;
}

}  // namespace

std::optional<InnovationTest> correct(SlamState& state, const std::vector<Sighting>& sightings,
                                      const MountedCamera& camera, const UpdateOptions& options) {
  std::vector<const Sighting*> accepted;
  for (const Sighting& sighting : sightings) {
    if (sighting.verdict == Verdict::accepted) accepted.push_back(&sighting);
  }
  if (accepted.empty()) return std::nullopt;

  VecX error = VecX::Zero(state.covariance().size());
  std::optional<KalmanGain> gain;
  InnovationTest test{.degrees_of_freedom = 2 * static_cast<int>(accepted.size())};
  for (int iteration = 0; iteration < options.iterations; ++iteration) {
    const LinearMeasurements stack = linearise(state, accepted, camera, error);
    gain = KalmanGain::compute(state.covariance(), stack);
    if (!gain) return std::nullopt;
    error = *gain * stack.innovation;
    test.nis = gain->nis(stack.innovation);
  }
  gain->shrink(state.covariance());
  state.correct(error, options.error_form);
  return test;
}

bool hold_still(SlamState& state, double velocity_sigma, ErrorForm form) {
  constexpr double kChiSquare99 = 11.3;
  const LinearMeasurements zero = zero_velocity(state.vehicle(), velocity_sigma);
  const auto gain = KalmanGain::compute(state.covariance(), zero);
  if (!gain || gain->nis(zero.innovation) > kChiSquare99) return false;
  gain->shrink(state.covariance());
  state.correct(*gain * zero.innovation, form);
  return true;
}

}  // namespace slamscope
