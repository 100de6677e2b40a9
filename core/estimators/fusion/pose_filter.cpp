#include "core/estimators/fusion/pose_filter.h"

#include <algorithm>

#include <Eigen/LU>

#include "core/filtering/measurements/zero_velocity.h"
#include "core/filtering/reports/vehicle_report.h"

namespace slamscope {
namespace {

/// Orientation, position and velocity: the errors of the paper's ten states.
constexpr int kTenStateSize = 9;

/// The most seconds that one pose counts for when the noise is adapted.
constexpr double kLongestStep = 0.2;

MatX no_noise() { return MatX::Zero(kFusionSize, kFusionSize); }

}  // namespace

double PoseMisfit::distance(int first_row) const {
  const Vec3 part = error.segment<3>(first_row);
  const Mat3 spread = covariance.block<3, 3>(first_row, first_row);
  return std::sqrt(part.dot(spread.inverse() * part));
}

PoseFilter::PoseFilter(const InitialState& start, const Vec3& lever, FusionStates states)
    : state_(start.vehicle, no_noise()), lever_(lever), states_(states) {
  const int size = states == FusionStates::ten ? kTenStateSize : kInertialSize;
  MatX covariance = no_noise();
  covariance.topLeftCorner(size, size) = start.covariance.topLeftCorner(size, size);
  state_.covariance() = Covariance(std::move(covariance));
}

StateView PoseFilter::inspect() const {
  std::vector<StateBlock> blocks = vehicle_blocks(state_.vehicle());
  int size = kInertialSize;
  if (states_ == FusionStates::ten) {
    size = kTenStateSize;
    blocks.resize(kTenStateSize / 3);
  } else if (link_) {
    size = kFusionSize;
    blocks.push_back(vector_block("source's rotation", link_->rotation.log(), "rad"));
    blocks.push_back(vector_block("source's pivot", link_->pivot, "m"));
    blocks.push_back({"source's scale", {"log"}, {""}, {std::log(link_->scale)}});
  }
  return {std::move(blocks), covariance().topLeftCorner(size, size)};
}

void PoseFilter::predict(std::span<const ImuStep> steps, ImuModel imu) {
  const Vec2 factors = distrust();
  const double walks = states_ == FusionStates::ten ? 0 : 1;
  imu.gyro_noise *= factors[0];
  imu.gyro_bias_walk *= walks * square(factors[0]);
  imu.accel_noise *= factors[1];
  imu.accel_bias_walk *= walks * factors[1];
  const Transition step = propagate(state_.vehicle(), steps, imu);
  state_.covariance().propagate(step.jacobian, step.noise);
  for (const ImuStep& piece : steps) seconds_uncorrected_ += piece.seconds;
}

bool PoseFilter::hold_still() {
  constexpr double kUnnoticedSpeed = 0.03;

  const LinearMeasurements zero = zero_velocity(state_.vehicle(), kUnnoticedSpeed);
  const auto gain = KalmanGain::compute(state_.covariance(), zero);
  if (!gain || gain->nis(zero.innovation) > kMostNisAtRest) return false;
  gain->shrink(state_.covariance());
  apply(*gain * zero.innovation);
  return true;
}

void PoseFilter::link_to(const Se3& pose, double scale, double scale_sigma,
                         const PoseNoise& noise) {
  link_ = SourceLink::through(pose, state_.vehicle().world_from_body, lever_, scale);
  last_error_.setZero();
  last_quaternion_error_.setZero();
  seconds_uncorrected_ = travelled_ = scale_trend_ = scale_trend_variance_ = 0;
  if (states_ == FusionStates::ten) return;

  MatX jacobian = SourceLink::through_jacobian(state_.vehicle().world_from_body, lever_);
  jacobian(kLinkScale, kLinkScale) = 0;
  state_.covariance().propagate(jacobian, no_noise());
  state_.covariance().add_variance(kLinkRotation, 3, square(noise.attitude));
  state_.covariance().add_variance(kLinkPivot, 3, square(noise.position));
  state_.covariance().add_variance(kLinkScale, 1, square(scale_sigma));
}

LinearMeasurements PoseFilter::residual(const Se3& pose, const PoseNoise& noise) const {
  LinearMeasurements measurements =
      pose_residual(pose, state_.vehicle().world_from_body, lever_, *link_);
  measurements.noise.diagonal() << Vec3::Constant(square(noise.attitude)),
      Vec3::Constant(square(noise.position));
  return measurements;
}

PoseMisfit PoseFilter::compare(const Se3& pose, const PoseNoise& noise) const {
  const LinearMeasurements measured = residual(pose, noise);
  return {measured.innovation,
          multiply(measured.jacobian, state_.covariance().times_transposed(measured.jacobian)) +
              measured.noise};
}

std::optional<PoseCorrection> PoseFilter::correct(const Se3& pose, const PoseNoise& noise,
                                                  const FusionOptions& options) {
  constexpr double kFarOff = 10;  // In standard deviations of the pose.
  const Vec3 measured_camera = link_->world_from_source() * pose.translation;
  const Vec3 camera = state_.vehicle().world_from_body * lever_;
  // After coasting, only the pose tells the way that the source has come.
  const bool far_off = (measured_camera - camera).norm() > kFarOff * noise.position;
  const double metres = ((far_off ? measured_camera : camera) - link_->pivot).norm();
  LinearMeasurements measured = residual(pose, noise);
  if (far_off) {
    measured.jacobian = pose_residual(pose, body_at(pose), lever_, *link_).jacobian;
  }

  const auto kalman = KalmanGain::compute(state_.covariance(), measured);
  if (!kalman) return std::nullopt;
  if (options.adapts) adapt(compare(pose, noise));
  PoseCorrection result{.earlier = last_error_,
                        .prior = measured.innovation,
                        .nis = kalman->nis(measured.innovation)};
  VecX correction = *kalman * measured.innovation;
  const double scale_variance = square(scale_sigma());
  kalman->shrink(state_.covariance());
  if (options.adapts) {
    adapt_drift(correction[kLinkScale], scale_variance - square(scale_sigma()));
  } else {
    log_distrust_.setZero();
    log_drift_factor_ = 0;
  }

  if (options.gain == FusionGain::svsf) {
    for (int row = 0; row < 6; ++row) {
      const SwitchingLaw law =
          row < kPositionRows ? options.attitude_law() : options.position_law();
      result.gains[row] = law.gain(result.prior[row], last_error_[row]);
    }
    if (options.inverse == Inverse::covariance) {
      correction = switched_correction(state_.covariance(), *kalman, measured, result.gains,
                                       options.inverse);
    } else {
      const VecX printed = printed_correction(pose, options);
      const MatX distance = printed - correction;
      state_.covariance().subtract(-distance, distance);
      correction = printed;
    }
  }
  apply(correction);

  result.posterior = last_error_ = residual(pose, noise).innovation;
  move_pivot(state_.vehicle().world_from_body * lever_);
  let_link_drift(metres, options);
  seconds_uncorrected_ = 0;
  return result;
}

VecX PoseFilter::printed_correction(const Se3& pose, const FusionOptions& options) {
  const Se3 measured = body_at(pose);
  const Se3& predicted = state_.vehicle().world_from_body;
  VecX correction = VecX::Zero(kFusionSize);
  for (int axis = 0; axis < 3; ++axis) {
    const double error = measured.translation[axis] - predicted.translation[axis];
    correction[kPosition + axis] =
        error * options.position_law().gain(error, last_error_[kPositionRows + axis]);
  }

  SwitchingLaw law = options.attitude_law();
  law.psi /= 2;  // A quaternion changes by half the angle.
  Vec<4> q = predicted.rotation.quaternion().coeffs();
  Vec<4> target = measured.rotation.quaternion().coeffs();
  if (target.dot(q) < 0) target = -target;
  for (int i = 0; i < 4; ++i) {
    const double error = target[i] - q[i];
    q[i] += error * law.gain(error, last_quaternion_error_[i]);
  }
  last_quaternion_error_ = target - q.normalized();
  correction.segment<3>(kOrientation) =
      (So3(Eigen::Quaterniond(q)) * predicted.rotation.inverse()).log();
  return correction;
}

void PoseFilter::apply(const VecX& correction) {
  state_.correct(correction, ErrorForm::standard);
  if (link_) link_->correct(correction);
}

void PoseFilter::move_pivot(const Vec3& to) {
  state_.covariance().propagate(link_->move_pivot(to), no_noise());
}

void PoseFilter::let_link_drift(double metres, const FusionOptions& options) {
  travelled_ += metres;
  if (states_ == FusionStates::ten) return;
  state_.covariance().add_variance(kLinkRotation, 2, metres * square(options.tilt_drift * kDegree));
  state_.covariance().add_variance(kLinkScale, 1,
                                   metres * square(drift_factor() * options.scale_drift / 100));
}

void PoseFilter::adapt(const PoseMisfit& error) {
  constexpr double kTolerated = 1.5;  // Times the expected NIS.
  constexpr double kMostCounted = 10;

  constexpr double kMostDistrust = 100;
  for (int sensor = 0; const int rows : {kAttitudeRows, kPositionRows}) {
    const double excess = std::min(square(error.distance(rows)) / 3, kMostCounted) - kTolerated;
    double& factor = log_distrust_[sensor++];
    factor = std::clamp(factor + excess * std::min(seconds_uncorrected_, kLongestStep) / 2, 0.0,
                        std::log(kMostDistrust));
  }
}

void PoseFilter::adapt_drift(double step, double variance) {
  constexpr double kMemorySeconds = 4;
  constexpr double kTolerated = 6;  // Times the expected square of the trend.
  constexpr double kMostCounted = 25;
  constexpr double kRate = 0.25;
  constexpr double kMostFactor = 20;
  // Corrections are independent if the drift is as assumed. Those that keep one sign show more.
  const double seconds = std::min(seconds_uncorrected_, kLongestStep);
  const double kept = std::exp(-seconds / kMemorySeconds);
  scale_trend_ = kept * scale_trend_ + step;
  scale_trend_variance_ = square(kept) * scale_trend_variance_ + variance;
  if (!(scale_trend_variance_ > 0)) return;
  const double excess =
      std::min(square(scale_trend_) / scale_trend_variance_, kMostCounted) - kTolerated;
  log_drift_factor_ =
      std::clamp(log_drift_factor_ + kRate * excess * seconds, 0.0, std::log(kMostFactor));
}

void PoseFilter::make_room(const PoseMisfit& error, double seconds) {
  constexpr double kPlausible = 3;
  last_error_.setZero();
  last_quaternion_error_.setZero();
  if (error.distance(kAttitudeRows) > kPlausible) {
    state_.covariance().add_variance(kOrientation, 3,
                                     error.error.segment<3>(kAttitudeRows).squaredNorm());
  }
  if (error.distance(kPositionRows) > kPlausible) {
    const double variance = error.error.segment<3>(kPositionRows).squaredNorm();
    state_.covariance().add_variance(kPosition, 3, variance);
    // As from a constant error of the acceleration, which is seldom over 1 m/s².
    const double acceleration = std::min(1.0, 2 * std::sqrt(variance) / square(seconds));
    state_.covariance().add_variance(kVelocity, 3, square(acceleration * seconds));
    if (states_ == FusionStates::full)
      state_.covariance().add_variance(kAccelBias, 3, square(acceleration));
  }
}

void PoseFilter::jump_to(const Se3& pose, const PoseNoise& noise) {
  constexpr double kScaleChange = 0.03;
  const Se3 measured = body_at(pose);
  Se3& own = state_.vehicle().world_from_body;
  const So3 turn = So3::about_z((measured.rotation * own.rotation.inverse()).twist_about_z());
  own = {turn * own.rotation, measured.translation};
  state_.vehicle().velocity = turn * state_.vehicle().velocity;

  MatX jacobian = MatX::Identity(kInertialSize, kInertialSize);
  for (const int block : {kOrientation, kVelocity})
    jacobian.block<3, 3>(block, block) = turn.matrix();
  state_.covariance().propagate(jacobian, MatX::Zero(kInertialSize, kInertialSize));

  // The scale keeps its correlation with the way behind, which a new link would forget.
  link_ = SourceLink::through(pose, own, lever_, link_->scale);
  last_error_.setZero();
  if (states_ == FusionStates::ten) return;
  state_.covariance().propagate(SourceLink::through_jacobian(own, lever_), no_noise());
  state_.covariance().add_variance(kLinkRotation, 2, square(noise.attitude));
  state_.covariance().add_variance(kPosition, 3, square(noise.position));
  state_.covariance().add_variance(kLinkScale, 1, square(kScaleChange));
}

}  // namespace slamscope
