#include "core/filtering/imu_propagation.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace slamscope {
namespace {

constexpr double kNoSamples = std::numeric_limits<double>::infinity();

// What an agile vehicle may do unobserved in a long gap, as noise densities.
constexpr double kGapGyroNoise = 0.2;
constexpr double kGapAccelNoise = 1.5;
constexpr double kLongGapSeconds = 0.3;

/// The transition matrix of one step, as the few blocks that it is made of.
struct StepJacobian {
  double seconds = 0;
  Mat3 world_from_body = Mat3::Zero();
  Mat3 force_cross = Mat3::Zero();

  void multiply(InertialMatrix& m) const {
    using Rows = Mat<3, kInertialSize>;
    const Rows turn = -seconds * world_from_body.lazyProduct(m.middleRows<3>(kGyroBias));
    const Rows halfway = m.middleRows<3>(kOrientation) + turn / 2;
    const Rows push = -seconds * (force_cross.lazyProduct(halfway) +
                                  world_from_body.lazyProduct(m.middleRows<3>(kAccelBias)));
    m.middleRows<3>(kOrientation) += turn;
    m.middleRows<3>(kPosition) += seconds * (m.middleRows<3>(kVelocity) + push / 2);
    m.middleRows<3>(kVelocity) += push;
  }
};

/// The midpoint rule. With no samples at all, the vehicle keeps its attitude and velocity.
StepJacobian advance(Vehicle& vehicle, const ImuStep& step) {
  Se3& pose = vehicle.world_from_body;
  const double dt = step.seconds;
  pose.translation += dt * vehicle.velocity;
  if (step.spacing == kNoSamples) return {dt};

  vehicle.angular_rate = step.gyro - vehicle.gyro_bias;
  const So3 half_turn = So3::exp(dt / 2 * vehicle.angular_rate);
  const So3 halfway = pose.rotation * half_turn;
  const Vec3 force = halfway * (step.accel - vehicle.accel_bias);
  const Vec3 push = dt * (force - Vec3(0, 0, kGravity));
  pose.rotation = halfway * half_turn;
  pose.translation += dt / 2 * push;
  vehicle.velocity += push;
  return {dt, halfway.matrix(), hat(force)};
}

void add_noise(InertialMatrix& noise, const ImuStep& step, const ImuModel& imu) {
  const double dt = step.seconds;
  const double missing = std::clamp((step.spacing - 2.5 / imu.rate_hz) / kLongGapSeconds, 0.0, 1.0);
  const double gyro = square(imu.gyro_noise) + square(missing * kGapGyroNoise);
  const double accel = square(imu.accel_noise) + square(missing * kGapAccelNoise);
  const auto add = [&](int row, int column, double variance) {
    noise.block<3, 3>(row, column).diagonal().array() += variance;
  };
  add(kOrientation, kOrientation, gyro * dt);
  add(kPosition, kPosition, accel * dt * dt * dt / 3);
  add(kPosition, kVelocity, accel * dt * dt / 2);
  add(kVelocity, kPosition, accel * dt * dt / 2);
  add(kVelocity, kVelocity, accel * dt);
  add(kGyroBias, kGyroBias, square(imu.gyro_bias_walk) * dt);
  add(kAccelBias, kAccelBias, square(imu.accel_bias_walk) * dt);
}

}  // namespace

std::vector<ImuStep> imu_steps(std::span<const ImuSample> samples, Nanoseconds begin,
                               Nanoseconds end) {
  std::vector<ImuStep> steps;
  auto next = std::ranges::upper_bound(samples, begin, {}, &ImuSample::time);
  while (begin < end) {
    const Nanoseconds until = next == samples.end() ? end : std::min(end, next->time);
    ImuStep step{.seconds = to_seconds(until - begin), .spacing = kNoSamples};
    if (next != samples.begin() && next != samples.end()) {
      const ImuSample& last = *(next - 1);
      step.spacing = to_seconds(next->time - last.time);
      const double share = (to_seconds(begin - last.time) + step.seconds / 2) / step.spacing;
      step.gyro = last.gyro + share * (next->gyro - last.gyro);
      step.accel = last.accel + share * (next->accel - last.accel);
    }
    steps.push_back(step);
    begin = until;
    if (next != samples.end()) ++next;
  }
  return steps;
}

void mechanise(Vehicle& vehicle, std::span<const ImuStep> steps, InertialMatrix& jacobian) {
  for (const ImuStep& step : steps) advance(vehicle, step).multiply(jacobian);
}

Transition propagate(Vehicle& vehicle, std::span<const ImuStep> steps, const ImuModel& imu) {
  InertialMatrix jacobian = InertialMatrix::Identity();
  InertialMatrix noise = InertialMatrix::Zero();
  for (const ImuStep& step : steps) {
    const StepJacobian f = advance(vehicle, step);
    f.multiply(jacobian);
    f.multiply(noise);
    noise.transposeInPlace();
    f.multiply(noise);
    add_noise(noise, step, imu);
  }
  return {jacobian, noise};
}

}  // namespace slamscope
