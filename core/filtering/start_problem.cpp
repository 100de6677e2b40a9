#include "core/filtering/start_problem.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/algebra/decompositions.h"

namespace slamscope {
namespace {

using StartVector = Vec<kInertialSize>;

/// Squared residuals beyond this count as outliers.
constexpr double kCauchyWidthSquared = 9;

/// The normal equations, with the inverse depths kept apart so that they can be eliminated.
struct NormalEquations {
  struct Point {
    StartVector cross = StartVector::Zero();
    double information = 0;
    double gradient = 0;
  };

  InertialMatrix information = InertialMatrix::Zero();
  StartVector gradient = StartVector::Zero();
  std::vector<Point> points;
  double cost = 0;
  double inlier_share = 0;
};

StartVector prior_weights(const StartProblem& problem) {
  return problem.prior_sigma.cwiseAbs2().cwiseInverse();
}

NormalEquations linearise(const StartProblem& problem, const StartSolution& at) {
  NormalEquations eq;
  const StartVector off_prior = at.start.error_from(problem.prior);
  eq.information.diagonal() = prior_weights(problem);
  eq.gradient = prior_weights(problem).cwiseProduct(off_prior);
  eq.cost = eq.gradient.dot(off_prior);

  const std::vector<StartView> views = start_views(problem, at.start);
  const double depth_weight = 1 / square(8 * problem.prior_inverse_depth);
  double count = 0;
  for (std::size_t i = 0; i < problem.points.size(); ++i) {
    const double off = at.inverse_depths[i] - problem.prior_inverse_depth;
    // A Cauchy prior, since at take-off the floor is fifty times as near as the walls.
    const double nearness = depth_weight * square(off);
    const double prior_weight = depth_weight / (1 + nearness);
    NormalEquations::Point point{.information = prior_weight, .gradient = prior_weight * off};
    eq.cost += std::log1p(nearness);
    for (std::size_t k = 1; k < problem.points[i].sightings.size(); ++k) {
      const auto r = start_residual(problem, views, problem.points[i], k, at.inverse_depths[i]);
      const double size = r.value.squaredNorm() / kCauchyWidthSquared;
      const double weight = 1 / (1 + size);
      const Mat<kInertialSize, 3> weighted = weight * r.d_start.transpose();
      eq.information += weighted.lazyProduct(r.d_start);
      eq.gradient += weighted.lazyProduct(r.value);
      point.cross += weighted.lazyProduct(r.d_inverse_depth);
      point.information += weight * r.d_inverse_depth.squaredNorm();
      point.gradient += weight * r.d_inverse_depth.dot(r.value);
      eq.cost += kCauchyWidthSquared * std::log1p(size);
      eq.inlier_share += size < 2 ? 1 : 0;
      ++count;
    }
    eq.points.push_back(point);
  }
  eq.inlier_share /= std::max(count, 1.0);
  return eq;
}

/// The Schur complement: the equations for the vehicle alone.
std::pair<InertialMatrix, StartVector> eliminate_points(const NormalEquations& eq, double damping) {
  InertialMatrix information = eq.information;
  information.diagonal() *= 1 + damping;
  StartVector gradient = eq.gradient;
  for (const NormalEquations::Point& point : eq.points) {
    const StartVector share = point.cross / ((1 + damping) * point.information);
    information -= share * point.cross.transpose();
    gradient -= share * point.gradient;
  }
  return {information, gradient};
}

StartSolution stepped(StartSolution at, const NormalEquations& eq, double damping) {
  const auto [information, gradient] = eliminate_points(eq, damping);
  const StartVector step = -Cholesky<kInertialSize>(information).solve(gradient);
  at.start.correct(step);
  for (std::size_t i = 0; i < eq.points.size(); ++i) {
    const NormalEquations::Point& point = eq.points[i];
    const double change =
        -(point.gradient + point.cross.dot(step)) / ((1 + damping) * point.information);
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
  at.information = eliminate_points(eq, 0).first;
  at.information.diagonal() -= prior_weights(problem);
  at.cost = eq.cost;
  at.inlier_share = eq.inlier_share;
  return at;
}

}  // namespace

std::vector<StartView> start_views(const StartProblem& problem, Vehicle start) {
  std::vector<StartView> views;
  InertialMatrix jacobian = InertialMatrix::Identity();
  for (const std::vector<ImuStep>& steps : problem.steps) {
    mechanise(start, steps, jacobian);
    const Se3& pose = start.world_from_body;
    views.push_back({pose.rotation.matrix(), pose.translation, jacobian.topRows<6>()});
  }
  return views;
}

StartResidual start_residual(const StartProblem& problem, const std::vector<StartView>& views,
                             const StartProblem::Point& point, std::size_t sighting,
                             double inverse_depth) {
  const StartView& from = views[point.sightings.front().view];
  const StartView& to = views[point.sightings[sighting].view];
  const Vec3 ray = from.rotation * point.sightings.front().direction;
  const Vec3 seen = to.rotation * point.sightings[sighting].direction;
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
  return {weight * (predicted - seen),
          d_from.lazyProduct(from.d_start) + d_to.lazyProduct(to.d_start), d * baseline};
}

StartSolution solve(const StartProblem& problem) {
  constexpr int kScoutIterations = 8;
  constexpr int kFinalIterations = 30;
  constexpr int kFinalists = 2;

  // A speed at which the scene passes by at about 10° a second.
  const double speed = 0.15 / problem.prior_inverse_depth;
  std::vector<StartSolution> scouts;
  for (int direction = 0; direction < 6; ++direction) {
    StartSolution guess{problem.prior,
                        std::vector(problem.points.size(), problem.prior_inverse_depth)};
    guess.start.velocity = (direction < 3 ? speed : -speed) * Vec3::Unit(direction % 3);
    scouts.push_back(descend(problem, guess, kScoutIterations));
  }
  constexpr double kMuchNearer = 16;
  scouts.push_back(descend(problem,
                           {problem.prior, std::vector(problem.points.size(),
                                                       kMuchNearer * problem.prior_inverse_depth)},
                           kScoutIterations));
  std::ranges::sort(scouts, {}, &StartSolution::cost);
  scouts.resize(kFinalists);
  for (StartSolution& scout : scouts) scout = descend(problem, scout, kFinalIterations);
  return std::ranges::min(scouts, {}, &StartSolution::cost);
}

}  // namespace slamscope
