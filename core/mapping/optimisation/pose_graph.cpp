#include "core/mapping/optimisation/pose_graph.h"

#include "core/mapping/optimisation/ceres_support.h"
#include "core/mapping/optimisation/residuals.h"

namespace slamscope {
namespace {

class EdgeCost final : public ceres::SizedCostFunction<7, 7, 7> {
 public:
  EdgeCost(const SteppedPose& from, const SteppedPose& to, const PoseGraph::Edge& edge)
      : from_(&from), to_(&to), edge_(&edge) {}

  bool Evaluate(const double* const* steps, double* residual, double** jacobians) const override {
    const EdgeError error = edge_error(from_->at(Vec<7>::Map(steps[0])),
                                       to_->at(Vec<7>::Map(steps[1])), edge_->from_to);
    const auto weights = edge_->weights.asDiagonal();
    Vec<7>::Map(residual) = weights * error.value;
    store_jacobian(jacobians, 0,
                   weights * by_step(error.d_from, left_jacobian(Vec3::Map(steps[0]))));
    store_jacobian(jacobians, 1, weights * by_step(error.d_to, left_jacobian(Vec3::Map(steps[1]))));
    return error.value.allFinite();
  }

 private:
  const SteppedPose* from_;
  const SteppedPose* to_;
  const PoseGraph::Edge* edge_;
};

/// The entries of a step that stay zero.
std::vector<int> held_entries(Freedom freedom) {
  if (freedom == Freedom::horizontal) return {0, 1, 2, 5, 6};
  if (freedom == Freedom::position_yaw) return {0, 1, 6};
  if (freedom == Freedom::rigid) return {6};
  return {};
}

}  // namespace

Optimisation optimise(PoseGraph& graph, Freedom freedom) {
  constexpr int kMaxIterations = 25;
  std::vector<SteppedPose> poses;
  poses.reserve(graph.poses.size());
  ceres::Problem problem;
  for (const Sim3& start : graph.poses) {
    problem.AddParameterBlock(poses.emplace_back(SteppedPose{start}).step.data(), 7,
                              new ceres::SubsetManifold(7, held_entries(freedom)));
  }
  problem.SetParameterBlockConstant(poses.front().step.data());
  for (const PoseGraph::Edge& edge : graph.edges) {
    SteppedPose& from = poses[edge.from];
    SteppedPose& to = poses[edge.to];
    problem.AddResidualBlock(new EdgeCost(from, to, edge),
                             edge.suspect ? new ceres::HuberLoss(3) : nullptr, from.step.data(),
                             to.step.data());
  }

  ceres::Solver::Options options;
  options.linear_solver_type = ceres::SPARSE_NORMAL_CHOLESKY;
  options.max_num_iterations = kMaxIterations;
  options.function_tolerance = 1e-8;
  const auto state = [&] {
    Optimisation::Iteration now;
    for (const SteppedPose& pose : poses) now.poses.push_back(pose.at(pose.step).move_pose({}));
    return now;
  };
  Optimisation record{.name = "Pose graph"};
  solve_and_record(problem, options, state, record);
  for (std::size_t i = 0; record.succeeded && i < poses.size(); ++i)
    graph.poses[i] = poses[i].at(poses[i].step);
  return record;
}

}  // namespace slamscope
