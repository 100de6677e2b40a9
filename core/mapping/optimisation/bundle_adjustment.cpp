#include "core/mapping/optimisation/bundle_adjustment.h"

#include <ceres/normal_prior.h>

#include "core/mapping/optimisation/adjustment_costs.h"

namespace slamscope {
namespace {

ceres::Solver::Options solver_options(const AdjustmentProblem& problem, int max_iterations) {
  constexpr int kMaxDensePoses = 100;
  ceres::Solver::Options options;
  options.linear_solver_type =
      problem.free_count <= kMaxDensePoses ? ceres::DENSE_SCHUR : ceres::SPARSE_SCHUR;
  options.max_num_iterations = max_iterations;
  options.function_tolerance = 1e-4;
  // The drift along a chain of keyframes is a weak direction, which the usual damping would freeze.
  options.initial_trust_region_radius = 1e7;
  options.linear_solver_ordering = std::make_shared<ceres::ParameterBlockOrdering>();
  return options;
}

/// What the local filter and the aiding sensors say of the keyframes.
void add_pose_terms(ceres::Problem& terms, const AdjustmentProblem& problem, costs::Poses& poses,
                    ceres::LossFunction& loss) {
  for (const auto& edge : problem.edges) {
    terms.AddResidualBlock(new costs::OdometryCost(poses[edge.from], poses[edge.to], edge), &loss,
                           poses[edge.from].step.data(), poses[edge.to].step.data());
  }
  for (const auto& prior : problem.priors) {
    terms.AddResidualBlock(new costs::PriorCost(poses[prior.pose], prior), &loss,
                           poses[prior.pose].step.data());
  }
}

/// The IMU's terms. A loose prior holds velocities and biases where the motion says little of them.
void add_integrations(ceres::Problem& terms, const AdjustmentProblem& problem, costs::Poses& poses,
                      ceres::LossFunction& loss, ceres::ParameterBlockOrdering& ordering) {
  Vec<9> sigmas;
  sigmas << Vec3::Constant(3), Vec3::Constant(0.05), Vec3::Constant(0.5);
  for (const auto& term : problem.integrations) {
    for (const int end : {term.from, term.to}) {
      Vec<9>& motion = poses[end].motion;
      if (terms.HasParameterBlock(motion.data())) continue;
      terms.AddResidualBlock(
          new ceres::NormalPrior(Mat<9, 9>(sigmas.cwiseInverse().asDiagonal()), motion), nullptr,
          motion.data());
      if (end >= problem.free_count) terms.SetParameterBlockConstant(motion.data());
      ordering.AddElementToGroup(motion.data(), 1);
    }
    costs::Pose& from = poses[term.from];
    costs::Pose& to = poses[term.to];
    terms.AddResidualBlock(new costs::InertialCost(from, to, term), &loss, from.step.data(),
                           from.motion.data(), to.step.data(), to.motion.data());
  }
}

}  // namespace

Optimisation adjust(GlobalMap& map, const AdjustmentProblem& problem, int max_iterations) {
  Optimisation record{
      .name = "Bundle adjustment",
      .keyframes = {problem.keyframes.begin(), problem.keyframes.begin() + problem.free_count},
      .points = problem.points};
  if (problem.points.empty()) return record;

  // Ceres orders blocks by address, so each kind lies in one array and the result repeats.
  costs::Poses poses(map, problem.keyframes);
  std::vector<Vec3> points(problem.points.size(), Vec3::UnitZ());
  std::vector<PointChart> charts;
  charts.reserve(points.size());
  for (const int id : problem.points) {
    const MapPoint& point = map.points()[id];
    charts.emplace_back(map.camera_pose(point.seen.front().keyframe).translation, point.position);
  }
  // A point that has gone past infinity is kept just short of it.
  const auto position = [&](std::size_t i) {
    const double least =
        std::min(1.0, charts[i].axes.col(2).norm() /
                          map.farthest_from(map.points()[problem.points[i]].seen.front().keyframe));
    return charts[i].position({points[i].x(), points[i].y(), std::max(least, points[i].z())});
  };
  const auto block = [&](int pose) { return poses[pose].step.data(); };

  // A false match is near by construction, but a faulty sensor may be any way off.
  ceres::HuberLoss huber(1.5);
  ceres::CauchyLoss cauchy(3);
  ceres::HuberLoss wide_huber(6);
  ceres::Problem::Options ownership;
  ownership.loss_function_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
  ownership.disable_all_safety_checks = true;
  ownership.evaluation_callback = &poses;
  ceres::Problem terms(ownership);
  ceres::Solver::Options options = solver_options(problem, max_iterations);
  for (Vec3& point : points) options.linear_solver_ordering->AddElementToGroup(point.data(), 0);
  for (int pose = 0; pose < std::ssize(problem.keyframes); ++pose) {
    terms.AddParameterBlock(block(pose), 6);
    if (pose >= problem.free_count) terms.SetParameterBlockConstant(block(pose));
    options.linear_solver_ordering->AddElementToGroup(block(pose), 1);
  }
  Vec2 correction = Vec2::Zero();
  if (const auto& sigma = problem.calibration_sigma) {
    terms.AddResidualBlock(
        new ceres::NormalPrior(Mat2(sigma->cwiseInverse().asDiagonal()), correction), nullptr,
        correction.data());
    options.linear_solver_ordering->AddElementToGroup(correction.data(), 2);
  }
  for (const auto& term : problem.reprojections) {
    double* const point = points[term.point].data();
    if (problem.calibration_sigma && term.camera + 1 == std::ssize(map.cameras())) {
      terms.AddResidualBlock(new costs::RecalibratedCost(poses[term.pose], charts[term.point], term,
                                                         map.cameras().back().intrinsics),
                             &huber, block(term.pose), point, correction.data());
    } else {
      terms.AddResidualBlock(
          new costs::ReprojectionCost(poses[term.pose], charts[term.point], term), &huber,
          block(term.pose), point);
    }
  }
  for (const auto& term : problem.ranges) {
    terms.AddResidualBlock(new costs::RangeCost(poses[term.pose], charts[term.point], term.beam),
                           &cauchy, block(term.pose), points[term.point].data());
  }
  add_pose_terms(terms, problem, poses, cauchy);
  add_integrations(terms, problem, poses, wide_huber, *options.linear_solver_ordering);

  const auto state = [&] {
    Optimisation::Iteration now;
    for (int pose = 0; pose < problem.free_count; ++pose)
      now.poses.push_back(poses[pose].at(poses[pose].step).move_pose({}));
    for (std::size_t i = 0; i < points.size(); ++i)
      now.positions.emplace_back(position(i).cast<float>());
    return now;
  };
  solve_and_record(terms, options, state, record);
  if (!record.succeeded) return record;

  map.recalibrate(correction);
  const std::vector<Se3> solved = state().poses;
  for (int i = 0; i < problem.free_count; ++i) {
    const int id = problem.keyframes[i];
    map.move_keyframe(id, solved[i]);
    if (map.keyframes()[id].inertia)
      map.set_motion(id, costs::turned(solved[i].rotation.inverse(), poses[i].motion));
  }
  for (std::size_t i = 0; i < points.size(); ++i) map.move_point(problem.points[i], position(i));
  return record;
}

}  // namespace slamscope
