#include "core/estimators/fusion/scale_fit.h"

#include <algorithm>

#include "core/geometry/algebra/decompositions.h"

namespace slamscope {
namespace {

VecX solve(const MatX& normal, const VecX& side) {
  return Cholesky<Eigen::Dynamic>(normal).solve(side);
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

std::vector<Bin> bins_of(const Trajectory& poses, const ImuIntegration& integration,
                         double extent) {
  constexpr std::size_t kMostBins = 40;
  const std::size_t count = std::min(poses.size(), kMostBins);
  std::vector<Bin> bins(count);
  for (std::size_t i = 0; i < poses.size(); ++i) {
    Bin& bin = bins[i * count / poses.size()];
    const ImuIntegral& integral = integration.integrals[i];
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
    const Cholesky<Eigen::Dynamic> root(bin_covariance(bins, jitter, per_metre, setup.imu));
    for (int axis = 0; axis < 3; ++axis)
      rows.middleRows(axis * count, count) =
          root.whiten_columns(rows.middleRows(axis * count, count));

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

}  // namespace

InertialAlignment fit_scale(PoseSpan span, const ImuIntegration& integration, double extent,
                            double jitter, const AlignmentSetup& setup) {
  const std::vector<Bin> bins = bins_of(poses_of(span), integration, extent);
  const auto fit = [&](const std::optional<KnownVelocity>& known) {
    return fit_positions(bins, jitter / extent, integration.integrals.back().velocity.normalized(),
                         known, setup);
  };
  InertialAlignment alignment = fit(std::nullopt);
  if (const auto known = known_velocity(*span.front(), setup)) {
    // The filter may be sure of a wrong velocity, so it must not overrule the poses.
    const InertialAlignment aided = fit(known);
    if (std::abs(alignment.scale / aided.scale - 1) < 3 * alignment.scale_sigma &&
        aided.scale_sigma < alignment.scale_sigma)
      alignment = aided;
  }
  alignment.scale /= extent;
  return alignment;
}

}  // namespace slamscope
