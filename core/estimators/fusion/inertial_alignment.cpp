#include "core/estimators/fusion/inertial_alignment.h"

#include <algorithm>

#include <Eigen/Cholesky>
#include <fmt/core.h>

namespace slamscope {
namespace {

using Kind = Unobservable::Kind;

/// The IMU's integral from the first pose to another, in the source's axes and without gravity.
struct Integral {
  double seconds = 0;
  Vec3 velocity = Vec3::Zero();
  Vec3 camera = Vec3::Zero();  ///< Its position.
  Mat3 by_accel_bias = Mat3::Zero();
};

struct Integration {
  std::vector<Integral> integrals;  ///< One for each pose.
  Vec3 gyro_bias = Vec3::Zero();
  double attitude_misfit = 0;  ///< Root mean square.
};

VecX solve(const MatX& normal, const VecX& side) { return Eigen::LLT<MatX>(normal).solve(side); }

/// With the first attitude and the gyroscope's bias that fit the poses' attitudes best.
Integration integrate(PoseSpan span, const AlignmentSetup& setup) {
  constexpr int kMostPasses = 5;
  constexpr double kAttitudeSigma = 0.005;
  constexpr double kSettled = 1e-5;
  const double prior = square(kAttitudeSigma / setup.biases.gyro_bias_sigma);
  So3 first = span.front()->pose.world_from_body.rotation;
  Integration result;
  for (int pass = 1;; ++pass) {
    Vehicle vehicle;
    vehicle.world_from_body.rotation = first;
    vehicle.gyro_bias = result.gyro_bias;
    InertialMatrix jacobian = InertialMatrix::Identity();
    Mat6 normal = Mat6::Zero();
    Vec6 side = Vec6::Zero();
    normal.diagonal().tail<3>().setConstant(prior);
    side.tail<3>() = -prior * result.gyro_bias;
    double squares = 0;
    result.integrals.clear();
    for (const auto& entry : span) {
      if (entry != span.front()) mechanise(vehicle, entry->steps, jacobian);
      const Vec3 error =
          (entry->pose.world_from_body.rotation * vehicle.world_from_body.rotation.inverse()).log();
      Mat<3, 6> rows;
      rows << Mat3::Identity(), jacobian.block<3, 3>(kOrientation, kGyroBias);
      normal += rows.transpose() * rows;
      side += rows.transpose() * error;
      squares += error.squaredNorm();

      const double t = to_seconds(entry->pose.time - span.front()->pose.time);
      const Vec3 fall(0, 0, kGravity * t);
      result.integrals.push_back({t, vehicle.velocity + fall,
                                  vehicle.world_from_body * setup.lever + fall * t / 2,
                                  jacobian.block<3, 3>(kPosition, kAccelBias)});
    }
    result.attitude_misfit = std::sqrt(squares / static_cast<double>(span.size()));
    const Vec6 step = solve(normal, side);
    if (pass == kMostPasses || !(step.norm() > kSettled)) return result;
    first = So3::exp(step.head<3>()) * first;
    result.gyro_bias += step.tail<3>();
  }
}

/// The mean of a few neighbouring poses, which keeps the fit small at any rate.
struct Bin {
  double seconds = 0;
  double half_square = 0;  ///< Of the seconds.
  Vec3 camera = Vec3::Zero();
  Mat3 by_accel_bias = Mat3::Zero();
  Vec3 position = Vec3::Zero();  ///< The source's, from its first and over `extent`.
  double count = 0;
};

std::vector<Bin> bins_of(const Trajectory& poses, const Integration& integration, double extent) {
  constexpr std::size_t kMostBins = 40;
  const std::size_t count = std::min(poses.size(), kMostBins);
  std::vector<Bin> bins(count);
  for (std::size_t i = 0; i < poses.size(); ++i) {
    Bin& bin = bins[i * count / poses.size()];
    const Integral& integral = integration.integrals[i];
    const Vec3 position =
        (poses[i].world_from_body.translation - poses[0].world_from_body.translation) / extent;
    const double share = 1 / ++bin.count;
    bin.seconds += share * (integral.seconds - bin.seconds);
    bin.half_square += share * (square(integral.seconds) / 2 - bin.half_square);
    bin.camera += share * (integral.camera - bin.camera);
    bin.by_accel_bias += share * (integral.by_accel_bias - bin.by_accel_bias);
    bin.position += share * (position - bin.position);
  }
  return bins;
}

/// Of one axis of the bins' errors: the poses' jitter and drift, and the IMU's integrated noise.
MatX bin_covariance(const std::vector<Bin>& bins, double jitter, double per_metre,
                    const ImuModel& imu) {
  constexpr double kDrift = 0.005;  // Of the extent, over the whole stretch.
  const double force = square(per_metre * imu.accel_noise);
  const double jerk =
      square(per_metre) * (square(kGravity * imu.gyro_noise) + square(imu.accel_bias_walk));
  MatX covariance(bins.size(), bins.size());
  for (int i = 0; i < covariance.rows(); ++i) {
    for (int j = 0; j <= i; ++j) {
      const double t = bins[j].seconds;
      const double u = bins[i].seconds;
      covariance(i, j) = covariance(j, i) =
          square(kDrift) * t / bins.back().seconds + force * t * t * (3 * u - t) / 6 +
          jerk * t * t * t * (10 * u * u - 5 * t * u + t * t) / 120;
    }
    covariance(i, i) += square(jitter) / bins[i].count + square(kDrift / 10);
  }
  return covariance;
}

struct KnownVelocity {
  Vec3 value;
  double sigma = 0;
};

std::optional<KnownVelocity> known_velocity(const WindowEntry& entry, const AlignmentSetup& setup) {
  if (!setup.borrows_velocity || !entry.filter) return std::nullopt;
  const Vehicle& vehicle = entry.filter->vehicle();
  const So3 source_from_world =
      entry.pose.world_from_body.rotation * vehicle.world_from_body.rotation.inverse();
  return KnownVelocity{
      source_from_world * vehicle.velocity,
      2 * std::sqrt(entry.filter->covariance().block<3, 3>(kVelocity, kVelocity).trace())};
}

/// With λ the source's units in a metre, a position is z₀ + λ (v t + g t²/2 + integral + J bias).
/// That is linear in z₀, λ, and λ times each of v, the bias and a turn of g. The noisy positions
/// stand on their own side, so their noise does not bias the scale. The weights depend on λ.
InertialAlignment fit_positions(const std::vector<Bin>& bins, double jitter, Vec3 up,
                                const std::optional<KnownVelocity>& known,
                                const AlignmentSetup& setup) {
  enum Column { origin = 0, velocity = 3, bias = 6, tilt = 9, lambda = 11, measured = 12 };
  constexpr int kUnknowns = measured;
  constexpr int kPasses = 6;
  constexpr double kTiltSigma = 0.5;
  const auto count = std::ssize(bins);
  InertialAlignment result;
  double per_metre = 1;
  for (int pass = 0; pass < kPasses; ++pass) {
    const Mat<3, 2> across = So3::between(Vec3::UnitZ(), up).matrix().leftCols<2>();
    MatX rows = MatX::Zero(3 * count + 8, kUnknowns + 1);
    for (int i = 0; i < count; ++i) {
      const Bin& bin = bins[i];
      Mat<3, kUnknowns + 1> block;
      block << Mat3::Identity(), bin.seconds * Mat3::Identity(), bin.by_accel_bias,
          -kGravity * bin.half_square * across, bin.camera - kGravity * bin.half_square * up,
          bin.position;
      for (int axis = 0; axis < 3; ++axis) rows.row(axis * count + i) = block.row(axis);
    }
    const Eigen::LLT<MatX> root(bin_covariance(bins, jitter, per_metre, setup.imu));
    for (int axis = 0; axis < 3; ++axis)
      root.matrixL().solveInPlace(rows.middleRows(axis * count, count));

    auto priors = rows.bottomRows(8);
    priors.block<3, 3>(0, bias).diagonal().setConstant(1 /
                                                       (per_metre * setup.biases.accel_bias_sigma));
    priors.block<2, 2>(3, tilt).diagonal().setConstant(1 / (per_metre * kTiltSigma));
    if (known) {
      priors.block<3, 3>(5, velocity).diagonal().setConstant(1 / (per_metre * known->sigma));
      priors.block<3, 1>(5, lambda) = -known->value / (per_metre * known->sigma);
    }

    const MatX gram = rows.transpose().lazyProduct(rows);
    const MatX normal = gram.topLeftCorner(kUnknowns, kUnknowns);
    const VecX x = solve(normal, gram.col(measured).head(kUnknowns));
    const double misfit =
        (rows.leftCols(kUnknowns).lazyProduct(x) - rows.col(measured)).squaredNorm() /
        static_cast<double>(3 * count - kUnknowns);
    const double sigma =
        std::sqrt(std::max(1.0, misfit) * solve(normal, VecX::Unit(kUnknowns, lambda))[lambda]);

    per_metre = std::max(std::abs(x[lambda]), sigma);
    if (x[lambda] > sigma) up = (up + across * x.segment<2>(tilt) / x[lambda]).normalized();
    result = {
        .scale = 1 / x[lambda],
        .scale_sigma = x[lambda] > 0 ? sigma / x[lambda] : std::numeric_limits<double>::infinity(),
        .up = up,
        .velocity = x.segment<3>(velocity) / x[lambda]};
  }
  return result;
}

/// The farthest that a pose gets from the first.
PoseNoise extent_of(const Trajectory& poses) {
  PoseNoise extent;
  const Se3& first = poses.front().world_from_body;
  for (const auto& [time, pose] : poses) {
    extent.attitude =
        std::max(extent.attitude, (pose.rotation * first.rotation.inverse()).log().norm());
    extent.position = std::max(extent.position, (pose.translation - first.translation).norm());
  }
  return extent;
}

std::optional<Unobservable> lack_of_travel(const Trajectory& poses, double seconds) {
  constexpr double kSignificant = 8;
  constexpr double kTurn = 5 * kDegree;
  const PoseNoise extent = extent_of(poses);
  if (extent.position > kSignificant * jitter_of(poses).position) return std::nullopt;
  if (extent.attitude < kTurn) {
    return Unobservable{
        Kind::at_rest,
        fmt::format(
            "The camera has been at rest for {:.1f} s, so it has no way to compare with the IMU's.",
            seconds)};
  }
  return Unobservable{
      Kind::pure_rotation,
      fmt::format("Pure rotation: the camera has turned by {:.0f}° in {:.1f} s without travelling.",
                  extent.attitude / kDegree, seconds)};
}

Unobservable lack_of_acceleration(const Integration& integration, double sigma, double accepted) {
  constexpr double kSteady = 0.05;  // m/s
  const Integral& last = integration.integrals.back();
  double change = 0;
  for (const Integral& integral : integration.integrals) {
    change = std::max(change,
                      (integral.velocity - integral.seconds / last.seconds * last.velocity).norm());
  }
  if (change < kSteady) {
    return {Kind::steady_motion,
            fmt::format("The IMU has felt a constant velocity or a pure rotation for {:.1f} s; "
                        "only a changing acceleration shows the scale.",
                        last.seconds)};
  }
  return {Kind::weak_motion,
          fmt::format(
              "After {:.1f} s the scale is unsure by {}, and {:.3g} % is needed: the accelerations "
              "are too weak for the poses' noise, or the poses are not of this motion.",
              last.seconds, sigma < 1 ? fmt::format("{:.0f} %", 100 * sigma) : "over 100 %",
              100 * accepted)};
}

}  // namespace

AlignmentResult align_by_least_squares(PoseSpan span, const AlignmentSetup& setup) {
  constexpr std::size_t kFewestPoses = 8;
  constexpr double kShortestSeconds = 0.7;
  constexpr double kMostMisfit = 2 * kDegree;
  const double seconds = seconds_of(span);
  if (span.size() < kFewestPoses || seconds < kShortestSeconds) return Unobservable{};

  const Trajectory poses = poses_of(span);
  const PoseNoise jitter = jitter_of(poses);
  const Integration integration = integrate(span, setup);
  if (!(integration.attitude_misfit < kMostMisfit + 3 * jitter.attitude)) {
    return Unobservable{
        Kind::turns_differ,
        fmt::format("The poses turn unlike the gyroscope, by {:.1f}° over {:.1f} s. They must be "
                    "the first camera's, from camera to world, on the IMU's clock, and the "
                    "calibration must say how the camera is mounted.",
                    integration.attitude_misfit / kDegree, seconds)};
  }
  if (auto lack = lack_of_travel(poses, seconds)) return *lack;

  const double extent = extent_of(poses).position;
  const std::vector<Bin> bins = bins_of(poses, integration, extent);
  const auto fit = [&](const std::optional<KnownVelocity>& known) {
    return fit_positions(bins, jitter.position / extent,
                         integration.integrals.back().velocity.normalized(), known, setup);
  };
  InertialAlignment alignment = fit(std::nullopt);
  if (const auto known = known_velocity(*span.front(), setup)) {
    // The filter may be sure of a wrong velocity, so it must not overrule the poses.
    const InertialAlignment aided = fit(known);
    if (std::abs(alignment.scale / aided.scale - 1) < 3 * alignment.scale_sigma &&
        aided.scale_sigma < alignment.scale_sigma)
      alignment = aided;
  }
  if (!(alignment.scale_sigma < setup.accepted_sigma)) {
    return lack_of_acceleration(integration, alignment.scale_sigma, setup.accepted_sigma);
  }
  alignment.scale /= extent;
  alignment.gyro_bias = integration.gyro_bias;
  return alignment;
}

InertialAlignment align_at_rest(PoseSpan span, const AlignmentSetup& setup) {
  const Integration integration = integrate(span, setup);
  return {.up = integration.integrals.back().velocity.normalized(),
          .gyro_bias = integration.gyro_bias};
}

AlignmentResult align_by_ratio(PoseSpan span, const AlignmentSetup& setup) {
  constexpr double kMovingSeconds = 1;
  const double seconds = seconds_of(span);
  if (span.size() < 3 || seconds < kLevellingSeconds + kMovingSeconds) return Unobservable{};
  const Trajectory poses = poses_of(span);
  if (auto lack = lack_of_travel(poses, seconds)) return *lack;

  const Integration integration = integrate(span, setup);
  const auto& integrals = integration.integrals;
  const Integral& rested =
      *std::ranges::lower_bound(integrals, kLevellingSeconds, {}, &Integral::seconds);
  const Vec3 felt_gravity = rested.velocity / rested.seconds;
  const Vec3 by_imu =
      integrals.back().camera - integrals.front().camera - felt_gravity * square(seconds) / 2;
  const Vec3 by_source =
      poses.back().world_from_body.translation - poses.front().world_from_body.translation;
  const double scale = by_imu.norm() / by_source.norm();
  if (!std::isnormal(scale)) return Unobservable{};
  return InertialAlignment{.scale = scale,
                           .scale_sigma = setup.accepted_sigma,
                           .up = felt_gravity.normalized(),
                           .gyro_bias = integration.gyro_bias};
}

}  // namespace slamscope
