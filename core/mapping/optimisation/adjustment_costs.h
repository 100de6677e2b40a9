#pragma once

#include "core/filtering/state/dense_kernels.h"
#include "core/filtering/state/euclidean_point.h"
#include "core/mapping/optimisation/bundle_adjustment.h"
#include "core/mapping/optimisation/ceres_support.h"
#include "core/mapping/optimisation/residuals.h"

/// The terms of a bundle adjustment, as Ceres takes them.
namespace slamscope::costs {

/// A pose, with all that its many terms share, worked out once for each evaluation.
struct Pose : SteppedPose {
  Vec<9> motion = Vec<9>::Zero();  ///< With an IMU: the velocity in the world, and the biases.
  Se3 now;
  Mat3 turn;
  std::vector<CameraView> views;
};

inline Vec<9> turned(const So3& rotation, Vec<9> motion) {
  motion.head<3>() = rotation * motion.head<3>();
  return motion;
}

class Poses final : public ceres::EvaluationCallback {
 public:
  Poses(const GlobalMap& map, std::span<const int> keyframes)
      : cameras_(map.cameras()), poses_(keyframes.size()) {
    for (std::size_t i = 0; i < poses_.size(); ++i) {
      const Keyframe& keyframe = map.keyframes()[keyframes[i]];
      poses_[i].start = as_similarity(keyframe.world_from_body);
      if (keyframe.inertia)
        poses_[i].motion = turned(keyframe.world_from_body.rotation, keyframe.inertia->motion);
    }
  }

  Pose& operator[](int place) { return poses_[place]; }

  void PrepareForEvaluation(bool /*jacobians*/, bool /*moved*/) override {
    for (Pose& pose : poses_) {
      pose.now = pose.at(pose.step).move_pose({});
      pose.turn = left_jacobian(pose.step.head<3>());
      pose.views.clear();
      for (const MountedCamera& camera : cameras_) pose.views.emplace_back(pose.now, camera);
    }
  }

 private:
  std::span<const MountedCamera> cameras_;
  std::vector<Pose> poses_;
};

class ReprojectionCost final : public ceres::SizedCostFunction<2, 6, 3> {
 public:
  ReprojectionCost(const Pose& pose, const PointChart& chart,
                   const AdjustmentProblem::Reprojection& term)
      : pose_(&pose), chart_(&chart), term_(&term) {}

  bool Evaluate(const double* const* blocks, double* residual, double** jacobians) const override {
    // A point behind the camera costs much and pulls nowhere, so it spoils no step of the rest.
    constexpr double kBehind = 30;
    const Vec3 point = Vec3::Map(blocks[1]);
    auto seen = project(*chart_, point, pose_->views[term_->camera]);
    if (!seen)
      seen = {term_->pixel + Vec2(kBehind * term_->sigma, 0), Mat<2, 6>::Zero(), Mat<2, 3>::Zero()};
    Vec2::Map(residual) = (seen->pixel - term_->pixel) / term_->sigma;
    store_jacobian(jacobians, 0, by_step(seen->d_pose, pose_->turn) / term_->sigma);
    store_jacobian(jacobians, 1, seen->d_coordinates / term_->sigma);
    return point.allFinite();
  }

 private:
  const Pose* pose_;
  const PointChart* chart_;
  const AdjustmentProblem::Reprojection* term_;
};

/// The same in the last camera, with a correction of its calibration: see GlobalMap::recalibrate.
class RecalibratedCost final : public ceres::SizedCostFunction<2, 6, 3, 2> {
 public:
  RecalibratedCost(const Pose& pose, const PointChart& chart,
                   const AdjustmentProblem::Reprojection& term, const Camera& camera)
      : plain_(pose, chart, term), term_(&term), camera_(&camera) {}

  bool Evaluate(const double* const* blocks, double* residual, double** jacobians) const override {
    const bool valid = plain_.Evaluate(blocks, residual, jacobians);
    const Vec2 correction = Vec2::Map(blocks[2]);
    Mat2 d_correction = Mat2::Identity();
    if (term_->camera == 0) {
      // Of the predicted pixel: to shrink the measured one would shrink its noise, and pay.
      const Vec2 offset =
          term_->pixel + term_->sigma * Vec2::Map(residual) - camera_->principal_point;
      const Vec2 on_plane = offset / camera_->focal_length.mean();
      d_correction << offset, on_plane.squaredNorm() * offset;
      const Mat2 d_pixel =
          (1 + correction[0] + correction[1] * on_plane.squaredNorm()) * Mat2::Identity() +
          2 * correction[1] * on_plane * on_plane.transpose();
      chain<6>(jacobians, 0, d_pixel);
      chain<3>(jacobians, 1, d_pixel);
    }
    Vec2::Map(residual) += d_correction * correction / term_->sigma;
    store_jacobian(jacobians, 2, d_correction / term_->sigma);
    return valid;
  }

 private:
  template <int Size>
  static void chain(double** jacobians, int block, const Mat2& outer) {
    if (jacobians == nullptr || jacobians[block] == nullptr) return;
    store_jacobian(jacobians, block,
                   (outer * Mat<Size, 2>::Map(jacobians[block]).transpose()).eval());
  }

  ReprojectionCost plain_;
  const AdjustmentProblem::Reprojection* term_;
  const Camera* camera_;
};

/// Its second row is empty: Ceres eliminates points much faster if all their terms have one size.
class RangeCost final : public ceres::SizedCostFunction<2, 6, 3> {
 public:
  RangeCost(const Pose& pose, const PointChart& chart, const Beam& beam)
      : pose_(&pose), chart_(&chart), beam_(&beam) {}

  bool Evaluate(const double* const* blocks, double* residual, double** jacobians) const override {
    Mat3 d_coordinates;
    const RangeError error =
        range_error(pose_->now, chart_->position(Vec3::Map(blocks[1]), &d_coordinates), *beam_);
    const Vec2 weight(1 / beam_->sigma, 0);
    Vec2::Map(residual) = weight * error.value;
    store_jacobian(jacobians, 0, weight * by_step(error.d_pose, pose_->turn));
    store_jacobian(jacobians, 1, weight * (error.d_point * d_coordinates));
    return true;
  }

 private:
  const Pose* pose_;
  const PointChart* chart_;
  const Beam* beam_;
};

class OdometryCost final : public ceres::SizedCostFunction<6, 6, 6> {
 public:
  OdometryCost(const Pose& from, const Pose& to, const AdjustmentProblem::Edge& edge)
      : from_(&from), to_(&to), edge_(&edge) {}

  bool Evaluate(const double* const* /*blocks*/, double* residual,
                double** jacobians) const override {
    const EdgeError error = edge_error(as_similarity(from_->now), as_similarity(to_->now),
                                       as_similarity(edge_->from_to));
    const auto weights = edge_->weights.asDiagonal();
    Vec6::Map(residual) = weights * error.value.head<6>();
    store_jacobian(jacobians, 0,
                   weights * by_step<6, 6>(error.d_from.topLeftCorner<6, 6>(), from_->turn));
    store_jacobian(jacobians, 1,
                   weights * by_step<6, 6>(error.d_to.topLeftCorner<6, 6>(), to_->turn));
    return true;
  }

 private:
  const Pose* from_;
  const Pose* to_;
  const AdjustmentProblem::Edge* edge_;
};

class PriorCost final : public ceres::SizedCostFunction<6, 6> {
 public:
  PriorCost(const Pose& pose, const AdjustmentProblem::Prior& prior)
      : pose_(&pose), prior_(&prior) {}

  bool Evaluate(const double* const* /*blocks*/, double* residual,
                double** jacobians) const override {
    const PriorError error = prior_error(pose_->now, prior_->given);
    Vec6::Map(residual) = prior_->weights.asDiagonal() * error.value;
    store_jacobian(jacobians, 0, prior_->weights.asDiagonal() * by_step(error.d_pose, pose_->turn));
    return true;
  }

 private:
  const Pose* pose_;
  const AdjustmentProblem::Prior* prior_;
};

class InertialCost final : public ceres::SizedCostFunction<kInertialSize, 6, 9, 6, 9> {
 public:
  InertialCost(const Pose& from, const Pose& to, const AdjustmentProblem::Integration& term)
      : from_(&from), to_(&to), steps_(*term.steps) {
    // No integration is exact, whatever the sensor's file says.
    constexpr double kLeastVariance = 1e-12;
    Vehicle vehicle = vehicle_of(from.start.move_pose({}), from.motion);
    MatX root = propagate(vehicle, steps_, term.imu).noise +
                kLeastVariance * MatX::Identity(kInertialSize, kInertialSize);
    MatX inverse = MatX::Identity(kInertialSize, kInertialSize);
    if (factor_cholesky(root)) divide_by_transposed(inverse, root);
    weights_ = inverse.transpose();
  }

  bool Evaluate(const double* const* blocks, double* residual, double** jacobians) const override {
    const InertialError error =
        inertial_error(vehicle_of(from_->now, Vec<9>::Map(blocks[1])),
                       vehicle_of(to_->now, Vec<9>::Map(blocks[3])), steps_);
    Vec<kInertialSize>::Map(residual) = weights_.lazyProduct(error.value);
    for (const int end : {0, 1}) {
      const InertialMatrix weighted = by_step<kInertialSize, kInertialSize>(
          weights_.lazyProduct(end == 0 ? error.d_from : error.d_to),
          (end == 0 ? from_ : to_)->turn);
      store_jacobian(jacobians, 2 * end, weighted.leftCols<6>());
      store_jacobian(jacobians, 2 * end + 1, weighted.rightCols<9>());
    }
    return error.value.allFinite();
  }

 private:
  const Pose* from_;
  const Pose* to_;
  std::span<const ImuStep> steps_;
  InertialMatrix weights_;
};

}  // namespace slamscope::costs
