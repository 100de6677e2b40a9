#include "core/filtering/initialisers/start_problem.h"

#include <algorithm>
#include <cmath>

#include "core/filtering/state/dense_kernels.h"
#include "core/geometry/algebra/decompositions.h"

namespace slamscope {
namespace {

/// Squared residuals beyond this count as outliers.
constexpr double kCauchyWidthSquared = 9;

/// The normal equations, with the inverse depths kept apart so that they can be eliminated.
struct NormalEquations {
  MatX information;
  MatX gradient;
  MatX cross;  ///< A column for each point.
  VecX point_information;
  VecX point_gradient;
  double cost = 0;
  double inlier_share = 0;
};

/// Of the images alone, and in the views' poses.
NormalEquations image_equations(const StartProblem& problem, const std::vector<StartView>& views,
                                const std::vector<double>& inverse_depths) {
  const Eigen::Index size = 6 * std::ssize(views);
  const Eigen::Index points = std::ssize(problem.points);
  NormalEquations eq{MatX::Zero(size, size), MatX::Zero(size, 1), MatX::Zero(size, points),
                     VecX::Zero(points), VecX::Zero(points)};
  double count = 0;
  for (Eigen::Index i = 0; i < points; ++i) {
    const StartProblem::Point& point = problem.points[i];
    for (std::size_t k = 1; k < point.observations.size(); ++k) {
      const StartResidual r = start_residual(problem, views, point, k, inverse_depths[i]);
      const double miss = r.value.squaredNorm() / kCauchyWidthSquared;
      const double weight = 1 / (1 + miss);
      const std::array blocks{std::pair(6 * point.observations.front().view, &r.d_from),
                              std::pair(6 * point.observations[k].view, &r.d_to)};
      for (const auto& [row, jacobian] : blocks) {
        const Mat<6, 3> weighted = weight * jacobian->transpose();
        for (const auto& [column, other] : blocks)
          eq.information.block<6, 6>(row, column) += weighted.lazyProduct(*other);
        eq.gradient.block<6, 1>(row, 0) += weighted.lazyProduct(r.value);
        eq.cross.block<6, 1>(row, i) += weighted.lazyProduct(r.d_inverse_depth);
      }
      eq.point_information[i] += weight * r.d_inverse_depth.squaredNorm();
      eq.point_gradient[i] += weight * r.d_inverse_depth.dot(r.value);
      eq.cost += kCauchyWidthSquared * std::log1p(miss);
      eq.inlier_share += miss < 2 ? 1 : 0;
      ++count;
    }
  }
  eq.inlier_share /= std::max(count, 1.0);
  return eq;
}

NormalEquations linearise(const StartProblem& problem, const StartSolution& at) {
  const StartPath path = start_path(problem, at);
  NormalEquations eq = image_equations(problem, path.views, at.inverse_depths);
  const MatX chain = path.jacobian.transpose();
  eq.information = times_transposed(times_transposed(chain, eq.information), chain);
  eq.gradient = times_transposed(chain, eq.gradient.transpose());
  eq.cross = times_transposed(chain, eq.cross.transpose());

  const Vec<kInertialSize> off_prior = at.start.error_from(problem.prior);
  for (Eigen::Index k = 0; k < eq.gradient.rows(); ++k) {
    const double weight = k < kInertialSize ? 1 / square(problem.prior_sigma[k]) : 1;
    const double off = k < kInertialSize ? off_prior[k] : at.imu_noise[k - kInertialSize];
    eq.information(k, k) += weight;
    eq.gradient(k, 0) += weight * off;
    eq.cost += weight * square(off);
  }
  // A Cauchy prior, since at take-off the floor is fifty times as near as the walls.
  const double depth_weight = 1 / square(8 * problem.prior_inverse_depth);
  for (Eigen::Index i = 0; i < eq.cross.cols(); ++i) {
    const double off = at.inverse_depths[i] - problem.prior_inverse_depth;
    const double nearness = depth_weight * square(off);
    eq.point_information[i] += depth_weight / (1 + nearness);
    eq.point_gradient[i] += depth_weight / (1 + nearness) * off;
    eq.cost += std::log1p(nearness);
  }
  return eq;
}

/// The equations without the points, by the Schur complement, as L and g in L Lᵀ x = −g.
std::optional<std::pair<MatX, MatX>> eliminate_points(const NormalEquations& eq, double damping) {
  MatX root = eq.information;
  root.diagonal() *= 1 + damping;
  MatX shares = eq.cross;
  for (Eigen::Index i = 0; i < shares.cols(); ++i)
    shares.col(i) /= (1 + damping) * eq.point_information[i];
  subtract_symmetric_product(root, shares, eq.cross);
  if (!factor_cholesky(root)) return std::nullopt;
  return std::pair(root, eq.gradient - times_transposed(shares, eq.point_gradient.transpose()));
}

MatX inverse_by_root(const MatX& root) {
  MatX half = MatX::Identity(root.rows(), root.rows());
  divide_by_transposed(half, root);
  return times_transposed(half, half);
}

StartSolution stepped(StartSolution at, const NormalEquations& eq, double damping) {
  const auto reduced = eliminate_points(eq, damping);
  if (!reduced) return at;
  const auto lower = reduced->first.triangularView<Eigen::Lower>();
  const VecX step = lower.transpose().solve(lower.solve(VecX(-reduced->second)));
  at.start.correct(step.head(kInertialSize));
  at.imu_noise += step.tail(at.imu_noise.size());
  for (Eigen::Index i = 0; i < eq.cross.cols(); ++i) {
    const double change = -(eq.point_gradient[i] + eq.cross.col(i).dot(step)) /
                          ((1 + damping) * eq.point_information[i]);
    // Points behind the camera would let the mirrored motion fit as well.
    at.inverse_depths[i] = std::max(0.0, at.inverse_depths[i] + change);
  }
  return at;
}

StartSolution descend(const StartProblem& problem, StartSolution at, int iterations) {
  NormalEquations eq = linearise(problem, at);
  double damping = 1e-4;
  for (int i = 0; i < iterations; ++i) {
    StartSolution trial = stepped(at, eq, damping);
    NormalEquations trial_eq = linearise(problem, trial);
    const double gain = eq.cost - trial_eq.cost;
    if (!(gain > 0)) {
      damping *= 10;
      continue;
    }
    at = std::move(trial);
    eq = std::move(trial_eq);
    damping /= 5;
    if (gain < 0.02) break;
  }
  at.cost = eq.cost;
  at.inlier_share = eq.inlier_share;
  return at;
}

StartSolution with_uncertainty(const StartProblem& problem, StartSolution at) {
  const auto reduced = eliminate_points(linearise(problem, at), 0);
  at.scale_sigma = INFINITY;
  if (!reduced) return at;
  const MatX covariance = inverse_by_root(reduced->first);
  at.information =
      inverse_of(InertialMatrix(covariance.topLeftCorner<kInertialSize, kInertialSize>()));
  at.information.diagonal() -= problem.prior_sigma.cwiseAbs2().cwiseInverse();

  const StartPath path = start_path(problem, at);
  const Vec3 way = path.views.back().position - path.views.front().position;
  const MatX d_scale = times_transposed(way.transpose() / way.squaredNorm(),
                                        path.jacobian.bottomRows(3).transpose());
  at.scale_sigma =
      std::sqrt(times_transposed(times_transposed(d_scale, covariance), d_scale)(0, 0));
  return at;
}

}  // namespace

StartPath start_path(const StartProblem& problem, const StartSolution& at) {
  const Eigen::Index unknowns = kInertialSize + at.imu_noise.size();
  StartPath path{.jacobian = MatX(6 * std::ssize(problem.steps), unknowns)};
  Vehicle vehicle = at.start;
  MatX chain = MatX::Identity(unknowns, kInertialSize);  // The state's derivative, transposed.
  for (Eigen::Index view = 0; view < std::ssize(problem.steps); ++view) {
    if (view > 0) {
      // Until the next view, the mean of the noise is like a bias.
      double seconds = 0;
      for (const ImuStep& step : problem.steps[view]) seconds += step.seconds;
      Vec6 sigmas;
      sigmas << Vec3::Constant(problem.imu.gyro_noise), Vec3::Constant(problem.imu.accel_noise);
      sigmas /= std::sqrt(seconds);
      const Vec6 noise = sigmas.cwiseProduct(at.imu_noise.segment<6>(6 * (view - 1)));
      vehicle.gyro_bias = at.start.gyro_bias + noise.head<3>();
      vehicle.accel_bias = at.start.accel_bias + noise.tail<3>();
      InertialMatrix transition = InertialMatrix::Identity();
      mechanise(vehicle, problem.steps[view], transition);
      chain = times_transposed(chain, transition);
      for (int k = 0; k < 6; ++k) {
        chain.row(kInertialSize + 6 * (view - 1) + k).head<kGyroBias>() =
            sigmas[k] * transition.col(kGyroBias + k).head<kGyroBias>();
      }
    }
    const Se3& pose = vehicle.world_from_body;
    path.views.push_back({pose.rotation.matrix(), pose.translation});
    path.jacobian.middleRows(6 * view, 6) = chain.leftCols(6).transpose();
  }
  return path;
}

StartResidual start_residual(const StartProblem& problem, const std::vector<StartView>& views,
                             const StartProblem::Point& point, std::size_t observation,
                             double inverse_depth) {
  const StartView& from = views[point.observations.front().view];
  const StartView& to = views[point.observations[observation].view];
  const Vec3 ray = from.rotation * point.observations.front().direction;
  const Vec3 seen = to.rotation * point.observations[observation].direction;
  const Vec3 arm_from = from.rotation * problem.camera_in_body;
  const Vec3 arm_to = to.rotation * problem.camera_in_body;
  const Vec3 baseline = from.position + arm_from - to.position - arm_to;

  const Vec3 towards = ray + inverse_depth * baseline;
  const Vec3 predicted = towards.normalized();
  const double weight = 1 / problem.angle_sigma;
  const Mat3 d = weight / towards.norm() * (Mat3::Identity() - predicted * predicted.transpose());
  Mat<3, 6> d_from;
  Mat<3, 6> d_to;
  d_from << -d * hat(ray + inverse_depth * arm_from), inverse_depth * d;
  d_to << inverse_depth * d * hat(arm_to) + weight * hat(seen), -inverse_depth * d;
  return {weight * (predicted - seen), d_from, d_to, d * baseline};
}

StartSolution solve(const StartProblem& problem) {
  constexpr int kScoutIterations = 8;
  constexpr int kFinalIterations = 30;
  constexpr int kFinalists = 2;

  // A speed at which the scene passes by at about 10° a second.
  const double speed = 0.15 / problem.prior_inverse_depth;
  constexpr double kMuchNearer = 16;
  std::vector<StartSolution> scouts;
  const auto scout_from = [&](const Vec3& velocity, double inverse_depth) {
    StartSolution guess{problem.prior, std::vector(problem.points.size(), inverse_depth),
                        VecX::Zero(6 * (std::ssize(problem.steps) - 1))};
    guess.start.velocity = velocity;
    scouts.push_back(descend(problem, guess, kScoutIterations));
  };
  for (const double signed_speed : {speed, -speed}) {
    for (int axis = 0; axis < 3; ++axis)
      scout_from(signed_speed * Vec3::Unit(axis), problem.prior_inverse_depth);
  }
  scout_from(Vec3::Zero(), kMuchNearer * problem.prior_inverse_depth);
  std::ranges::sort(scouts, {}, &StartSolution::cost);
  scouts.resize(kFinalists);
  for (StartSolution& scout : scouts) scout = descend(problem, scout, kFinalIterations);
  return with_uncertainty(problem, std::ranges::min(scouts, {}, &StartSolution::cost));
}

}  // namespace slamscope
