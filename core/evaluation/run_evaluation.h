#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/evaluation/accuracy.h"
#include "core/evaluation/consistency.h"
#include "core/model/dataset.h"
#include "core/model/frame_report.h"

namespace slamscope {

/// What evaluation needs of a frame's report.
struct FrameEstimate {
  Nanoseconds time = 0;
  std::optional<PoseEstimate> pose;
  std::optional<InnovationTest> innovation;
};

struct EvaluationOptions {
  /// For ATE, RPE and drift, fitted to the whole path.
  Alignment alignment = Alignment::se3;
  /// For the frames' errors and NEES. A run that starts by itself defines its world by its first
  /// pose, and its covariance is relative to that, so this one is fitted to that pose alone.
  Alignment gauge = Alignment::position_yaw;
};

/// The alignments that suit a run with this rig. `metric` is as in its reports.
EvaluationOptions evaluation_options(const Rig& rig, bool metric, bool started_from_truth);

/// Truth minus estimate, along the axes of the truth's world, after the gauge alignment.
struct PoseError {
  Vec3 position = Vec3::Zero();
  Vec3 orientation = Vec3::Zero();     ///< A rotation vector.
  std::optional<Vec3> position_sigma;  ///< Where the estimate has a covariance.
  std::optional<Vec3> orientation_sigma;
  std::optional<double> position_nees;  ///< Where that is positive definite.
  std::optional<double> orientation_nees;
  double aligned_distance =
      0;  ///< After the whole-path alignment instead: this frame's part in ATE.
};

struct FrameEvaluation {
  std::optional<PoseError> error;    ///< Where there is a finite pose, and truth.
  std::optional<Bounds> nis_bounds;  ///< Of 95 %, where there was a correction.
};

struct NisSummary {
  double per_degree_of_freedom = 0;  ///< 1 for a consistent filter.
  double share_in_bounds = 0;        ///< Of the corrections; 0.95 for a consistent filter.
};

struct RunEvaluation {
  std::vector<FrameEvaluation> frames;  ///< One for each frame given.
  double coverage = 0;                  ///< The share of frames with a finite pose.
  std::optional<Accuracy> accuracy;     ///< Empty if no pose has truth.
  Sim3 truth_from_gauge;                ///< The alignment behind the frames' errors.
  std::optional<double> position_nees;  ///< Means over the frames; 3 for a consistent filter.
  std::optional<double> orientation_nees;
  std::optional<NisSummary> nis;
};

/// Scores a run, whole or so far. `frames` are in order of time. It is light enough for a view
/// to call again whenever frames arrive.
RunEvaluation evaluate_run(std::span<const FrameEstimate> frames, const GroundTruth& truth,
                           const EvaluationOptions& options = {});

/// Distances from landmarks to the true ones of the same id, after `truth_from_estimate`. Ids match
/// only where the measurements had known identities. Empty if none does.
std::optional<ErrorStatistics> map_error(std::span<const Landmark> landmarks,
                                         const GroundTruth& truth, const Sim3& truth_from_estimate);

}  // namespace slamscope
