#include "core/evaluation/run_evaluation.h"

#include <map>

namespace slamscope {
namespace {

bool has_finite_pose(const FrameEstimate& frame) {
  return frame.pose && frame.pose->world_from_body.translation.allFinite() &&
         frame.pose->world_from_body.rotation.quaternion().coeffs().allFinite();
}

/// Interpolated, since a few milliseconds of motion can exceed a filter's σ.
std::optional<Se3> truth_at(const Trajectory& truth, Nanoseconds time) {
  if (auto pose = pose_at(truth, time)) return pose;
  const StampedPose* nearest = nearest_pose(truth, time);
  return nearest == nullptr ? std::nullopt : std::optional(nearest->world_from_body);
}

/// One pose says nothing of the scale, so that is the whole path's.
Sim3 fit_gauge(PosePair first, Alignment gauge, std::span<const PosePair> pairs) {
  const double scale = gauge == Alignment::sim3 ? align(pairs, gauge).scale : 1;
  first.estimate.translation *= scale;
  Sim3 fit = align({&first, 1}, gauge);
  fit.scale = scale;
  return fit;
}

/// What the truth's own errors add to the difference between it and an estimate.
struct TruthCovariance {
  Mat3 position = Mat3::Zero();
  Mat3 orientation = Mat3::Zero();
};

/// The first pose's error comes on top, since the gauge is fitted to it. `way` leads from there.
TruthCovariance truth_covariance(const GroundTruth::Sigma& sigma, Alignment gauge,
                                 const Vec3& way) {
  const Mat3 turn = square(sigma.orientation) * Mat3::Identity();
  const Mat3 shift = square(sigma.position) * Mat3::Identity();
  if (gauge == Alignment::none) return {shift, turn};
  Mat3 first_turn = turn;
  if (gauge == Alignment::position_yaw) first_turn.topLeftCorner<2, 2>().setZero();
  return {2 * shift + hat(way) * first_turn * hat(way).transpose(), turn + first_turn};
}

PoseError error_of(const PoseEstimate& pose, const Se3& truth, const Sim3& truth_from_gauge,
                   const TruthCovariance& of_truth) {
  const Se3 moved = truth_from_gauge.move_pose(pose.world_from_body);
  PoseError error{.position = truth.translation - moved.translation,
                  .orientation = (truth.rotation * moved.rotation.inverse()).log()};
  if (!pose.covariance) return error;
  const Mat3 turn = truth_from_gauge.rotation.matrix();
  const Mat3 orientation = turn * pose.covariance->topLeftCorner<3, 3>() * turn.transpose();
  const Mat3 position = square(truth_from_gauge.scale) * turn *
                        pose.covariance->bottomRightCorner<3, 3>() * turn.transpose();
  error.position_sigma = position.diagonal().cwiseMax(0).cwiseSqrt();
  error.orientation_sigma = orientation.diagonal().cwiseMax(0).cwiseSqrt();
  error.position_nees = nees(error.position, position + of_truth.position);
  error.orientation_nees = nees(error.orientation, orientation + of_truth.orientation);
  return error;
}

std::optional<double> mean_of(std::span<const FrameEvaluation> frames,
                              std::optional<double> PoseError::* measure) {
  double sum = 0;
  int count = 0;
  for (const FrameEvaluation& frame : frames) {
    if (!frame.error || !((*frame.error).*measure)) continue;
    sum += *((*frame.error).*measure);
    ++count;
  }
  return count == 0 ? std::nullopt : std::optional(sum / count);
}

void evaluate_innovations(std::span<const FrameEstimate> frames, RunEvaluation& run) {
  std::map<int, Bounds> bounds_by_degrees;
  double nis = 0;
  double degrees = 0;
  int corrections = 0;
  double in_bounds = 0;
  for (std::size_t i = 0; i < frames.size(); ++i) {
    const std::optional<InnovationTest>& test = frames[i].innovation;
    if (!test || test->degrees_of_freedom <= 0 || !std::isfinite(test->nis)) continue;
    const auto [bounds, is_new] = bounds_by_degrees.try_emplace(test->degrees_of_freedom);
    if (is_new) bounds->second = chi_square_bounds(test->degrees_of_freedom);
    run.frames[i].nis_bounds = bounds->second;
    nis += test->nis;
    degrees += test->degrees_of_freedom;
    ++corrections;
    if (bounds->second.contains(test->nis)) ++in_bounds;
  }
  if (corrections > 0) run.nis = {nis / degrees, in_bounds / corrections};
}

}  // namespace

EvaluationOptions evaluation_options(const Rig& rig, bool metric, bool started_from_truth) {
  if (!metric) return {Alignment::sim3, Alignment::sim3};
  if (started_from_truth) return {Alignment::se3, Alignment::none};
  return {Alignment::se3, rig.imu || rig.attitude ? Alignment::position_yaw : Alignment::se3};
}

RunEvaluation evaluate_run(std::span<const FrameEstimate> frames, const GroundTruth& truth,
                           const EvaluationOptions& options) {
  RunEvaluation run{.frames = std::vector<FrameEvaluation>(frames.size())};
  evaluate_innovations(frames, run);

  Trajectory estimate;
  std::vector<PosePair> interpolated;
  std::vector<std::size_t> frame_of;
  for (std::size_t i = 0; i < frames.size(); ++i) {
    if (!has_finite_pose(frames[i])) continue;
    estimate.push_back({frames[i].time, frames[i].pose->world_from_body});
    if (const std::optional<Se3> real = truth_at(truth.trajectory, frames[i].time)) {
      interpolated.push_back({frames[i].time, frames[i].pose->world_from_body, *real});
      frame_of.push_back(i);
    }
  }
  if (estimate.empty()) return run;
  run.coverage = static_cast<double>(estimate.size()) / static_cast<double>(frames.size());
  if (interpolated.empty()) return run;

  // Paired as files are, so that the figures equal those for the written trajectory, unless the
  // truth's stamps mostly fall between the frames.
  const std::vector<PosePair> nearest = pair_by_time(estimate, truth.trajectory);
  run.accuracy = measure_accuracy(
      10 * nearest.size() < interpolated.size() ? interpolated : nearest, options.alignment);
  run.truth_from_gauge = fit_gauge(interpolated.front(), options.gauge, interpolated);
  for (std::size_t k = 0; k < interpolated.size(); ++k) {
    const PosePair& pair = interpolated[k];
    PoseError error = error_of(
        *frames[frame_of[k]].pose, pair.truth, run.truth_from_gauge,
        truth.sigma
            ? truth_covariance(*truth.sigma, options.gauge,
                               pair.truth.translation - interpolated.front().truth.translation)
            : TruthCovariance{});
    error.aligned_distance =
        (pair.truth.translation - run.accuracy->truth_from_estimate * pair.estimate.translation)
            .norm();
    // The pose that sets the gauge is right by construction.
    if (k == 0 && options.gauge != Alignment::none) {
      error.position_nees = error.orientation_nees = std::nullopt;
    }
    run.frames[frame_of[k]].error = error;
  }
  run.position_nees = mean_of(run.frames, &PoseError::position_nees);
  run.orientation_nees = mean_of(run.frames, &PoseError::orientation_nees);
  return run;
}

std::optional<ErrorStatistics> map_error(std::span<const Landmark> landmarks,
                                         const GroundTruth& truth,
                                         const Sim3& truth_from_estimate) {
  std::vector<double> distances;
  for (const Landmark& landmark : landmarks) {
    const auto real = truth.landmarks.find(landmark.id);
    if (real == truth.landmarks.end() || !landmark.position.allFinite()) continue;
    distances.push_back(
        (real->second - truth_from_estimate * landmark.position.cast<double>()).norm());
  }
  if (distances.empty()) return std::nullopt;
  return statistics_of(std::move(distances));
}

}  // namespace slamscope
