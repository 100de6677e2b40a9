#pragma once

#include <functional>

#include <ceres/ceres.h>

#include "core/geometry/sim3.h"
#include "core/model/mapping_report.h"
// Only the sources that solve include this: Ceres is slow to compile.

namespace slamscope {

/// A pose as Ceres sees it: a step (δθ, δp, δs) from where it began, so that no manifold is needed.
struct SteppedPose {
  Sim3 start;
  Vec<7> step = Vec<7>::Zero();

  Sim3 at(const Vec<7>& by) const {
    return {So3::exp(by.head<3>()) * start.rotation, start.translation + by.segment<3>(3),
            start.scale * std::exp(by[6])};
  }
};

/// Writes a derivative where Ceres wants it, if it does.
template <typename Derivative>
void store_jacobian(double** jacobians, int block, const Derivative& derivative) {
  if (jacobians == nullptr || jacobians[block] == nullptr) return;
  using Rows = Eigen::Matrix<double, Derivative::RowsAtCompileTime, Derivative::ColsAtCompileTime,
                             Eigen::RowMajor>;
  Rows::Map(jacobians[block]) = derivative;
}

/// A derivative by a small turn, made one by a step whose rotation has the left Jacobian `turn`.
template <int Rows, int Columns>
Mat<Rows, Columns> by_step(Mat<Rows, Columns> derivative, const Mat3& turn) {
  derivative.template leftCols<3>() = (derivative.template leftCols<3>() * turn).eval();
  return derivative;
}

/// Solves on one thread and with no time limit, so that the result repeats. `state` is asked for
/// the estimate at the start and after each step that was taken.
inline void solve_and_record(ceres::Problem& problem, ceres::Solver::Options options,
                             const std::function<Optimisation::Iteration()>& state,
                             Optimisation& record) {
  struct Recorder final : ceres::IterationCallback {
    std::function<void(double)> note;
    ceres::CallbackReturnType operator()(const ceres::IterationSummary& summary) override {
      if (summary.iteration == 0 || summary.step_is_successful) note(summary.cost);
      return ceres::SOLVER_CONTINUE;
    }
  } recorder;
  recorder.note = [&](double cost) { record.iterations.emplace_back(state()).cost = cost; };

  // A failed solve becomes an event, and is not for the terminal.
  [[maybe_unused]] static const int quiet = FLAGS_minloglevel = google::GLOG_FATAL;
  options.num_threads = 1;
  options.logging_type = ceres::SILENT;
  options.sparse_linear_algebra_library_type = ceres::EIGEN_SPARSE;
  options.update_state_every_iteration = true;
  options.callbacks = {&recorder};
  ceres::Solver::Summary summary;
  ceres::Solve(options, &problem, &summary);
  record.succeeded = summary.IsSolutionUsable() && std::isfinite(summary.final_cost);
}

}  // namespace slamscope
