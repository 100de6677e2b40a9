#include "core/estimators/fusion/replay.h"

namespace slamscope {
namespace {

/// The share of the poses that lay outside the gate.
double run_through(PoseFilter& filter, PoseSpan span, const InertialAlignment& alignment,
                   const ImuModel& imu, FusionOptions options) {
  // The same poses gave the alignment, which must not count twice.
  constexpr double kWidening = 3;
  // From a wide covariance, a gain other than Kalman's throws the scale about.
  if (options.inverse == Inverse::covariance) options.gain = FusionGain::kalman;
  const PoseNoise noise = metric_noise(jitter_of(poses_of(span)), alignment.scale, options);
  filter.link_to(span.front()->pose.world_from_body, alignment.scale,
                 kWidening * alignment.scale_sigma, noise);
  double outside = 0;
  for (const auto& entry : span.subspan(1)) {
    const Se3& pose = entry->pose.world_from_body;
    filter.predict(entry->steps, imu);
    if (filter.compare(pose, noise).distance() > options.gate_sigma) ++outside;
    filter.correct(pose, noise, options);
  }
  return outside / static_cast<double>(span.size());
}

}  // namespace

PoseNoise metric_noise(const PoseNoise& jitter, double scale, const FusionOptions& options) {
  return {std::max(jitter.attitude, options.least_attitude_sigma),
          std::max(scale * jitter.position, options.least_position_sigma)};
}

PoseFilter filter_from(const InertialAlignment& alignment, const WindowEntry& first,
                       const Vec3& lever, const FusionOptions& options) {
  constexpr double kTiltSigma = 2 * kDegree;
  constexpr double kSpeedSigma = 0.1;
  constexpr double kGyroBiasSigma = 0.004;
  const Se3 reference = first.filter ? first.filter->vehicle().world_from_body : Se3{};
  const So3& attitude = first.pose.world_from_body.rotation;
  const So3 level = So3::between(attitude.inverse() * alignment.up, Vec3::UnitZ());

  Vehicle vehicle;
  vehicle.world_from_body = {
      So3::about_z((reference.rotation * level.inverse()).twist_about_z()) * level,
      reference.translation};
  vehicle.velocity = vehicle.world_from_body.rotation * (attitude.inverse() * alignment.velocity);
  vehicle.gyro_bias = alignment.gyro_bias;

  Vec<kInertialSize> sigmas = start_sigmas(
      kTiltSigma, kSpeedSigma + 3 * alignment.scale_sigma * vehicle.velocity.norm(), options.imu);
  sigmas.segment<3>(kGyroBias).setConstant(std::min(kGyroBiasSigma, options.imu.gyro_bias_sigma));
  MatX covariance = sigmas.cwiseAbs2().asDiagonal();
  if (first.filter) {
    constexpr int kHeading = kOrientation + 2;  // The position follows it.
    covariance.block<4, 4>(kHeading, kHeading) =
        first.filter->covariance().block<4, 4>(kHeading, kHeading);
  }
  return {{vehicle, covariance}, lever, options.states};
}

std::optional<PoseFilter> replay_onwards(PoseSpan span, const InertialAlignment& alignment,
                                         const ImuModel& imu, const FusionOptions& options) {
  constexpr double kMostOutside = 0.1;
  if (!span.front()->filter) return std::nullopt;
  PoseFilter filter = *span.front()->filter;
  if (run_through(filter, span, alignment, imu, options) > kMostOutside) return std::nullopt;
  return filter;
}

PoseFilter replay_afresh(PoseSpan span, const InertialAlignment& alignment,
                         const AlignmentSetup& setup, const FusionOptions& options) {
  PoseFilter filter = filter_from(alignment, *span.front(), setup.lever, options);
  run_through(filter, span, alignment, setup.imu, options);
  return filter;
}

}  // namespace slamscope
