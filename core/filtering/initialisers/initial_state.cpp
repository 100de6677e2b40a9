#include "core/filtering/initialisers/initial_state.h"

#include <cmath>

#include "core/model/estimator.h"

namespace slamscope {
namespace {

constexpr double kReferenceSigma = 1e-3;

}  // namespace

Vec<kInertialSize> start_sigmas(double tilt, double velocity, const ImuNoiseOptions& imu) {
  Vec<kInertialSize> sigmas;
  sigmas << tilt, tilt, kReferenceSigma / 10, Vec3::Constant(kReferenceSigma),
      Vec3::Constant(velocity), Vec3::Constant(imu.gyro_bias_sigma),
      Vec3::Constant(imu.accel_bias_sigma);
  return sigmas;
}

Vehicle levelled(std::span<const ImuStep> steps, const Se3& reference) {
  So3 first_from_body;
  Vec3 up = 1e-9 * Vec3::UnitZ();
  for (const ImuStep& step : steps) {
    up += step.seconds * (first_from_body * step.accel);
    first_from_body = first_from_body * So3::exp(step.seconds * step.gyro);
  }
  Vehicle vehicle;
  vehicle.world_from_body = {
      So3::between(reference.rotation * up, Vec3::UnitZ()) * reference.rotation,
      reference.translation};
  return vehicle;
}

InitialState state_at_rest(std::span<const ImuStep> steps, const Se3& reference,
                           const ImuNoiseOptions& imu) {
  Vec3 turn = Vec3::Zero();
  double seconds = 1e-9;
  for (const ImuStep& step : steps) {
    turn += step.seconds * step.gyro;
    seconds += step.seconds;
  }
  std::vector<ImuStep> unturned(steps.begin(), steps.end());
  for (ImuStep& step : unturned) step.gyro.setZero();
  Vehicle vehicle = levelled(unturned, reference);
  vehicle.gyro_bias = turn / seconds;

  constexpr double kTremble = 0.02;  // In m/s, and five times as much as in rad/s or rad.
  Vec<kInertialSize> sigmas = start_sigmas(kTremble / 5, kTremble, imu);
  sigmas.segment<3>(kGyroBias).setConstant(std::min(imu.gyro_bias_sigma, kTremble / 5));

  // An accelerometer bias across gravity was taken for tilt.
  InertialMatrix mix = InertialMatrix::Identity();
  mix.block<3, 3>(kOrientation, kAccelBias) =
      hat(Vec3::UnitZ()) * vehicle.world_from_body.rotation.matrix() / kGravity;
  const InertialMatrix root = mix * sigmas.asDiagonal();
  return {vehicle, root.lazyProduct(root.transpose())};
}

InitialState state_from_truth(const VehicleState& truth, const ImuNoiseOptions& imu) {
  Vec<kInertialSize> sigmas = start_sigmas(kReferenceSigma / 10, kReferenceSigma, imu);
  // A truth without biases gives zeros, which say nothing.
  if (!truth.gyro_bias.isZero(0)) sigmas.tail<6>() *= kReferenceSigma;
  return {Vehicle{truth}, sigmas.cwiseAbs2().asDiagonal()};
}

Se3 upright(const MountedCamera& camera) {
  Mat3 world_from_camera;
  world_from_camera << 0, 0, 1, -1, 0, 0, 0, -1, 0;
  return {So3::from_matrix(world_from_camera) * camera.body_from_camera.rotation.inverse()};
}

InitialState kinematic_state(const VehicleState& state, double speed_sigma) {
  constexpr double kAngularRateSigma = 0.5;
  Vec<kKinematicSize> sigmas;
  sigmas << Vec3::Constant(kReferenceSigma / 10), Vec3::Constant(kReferenceSigma),
      Vec3::Constant(speed_sigma), Vec3::Constant(kAngularRateSigma);
  return {Vehicle{state, Vec3::Zero(), false}, sigmas.cwiseAbs2().asDiagonal()};
}

void declare_from_truth(ParameterBinder& bind, bool& from_truth) {
  bind(from_truth, {.key = std::string(kFromTruthKey),
                    .label = "Start from the truth",
                    .help = "Takes the first state from the ground truth, for simulation studies.",
                    .live = false});
}

}  // namespace slamscope
