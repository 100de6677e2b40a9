#include "core/filtering/predictors/stereo_alignment.h"

#include <Eigen/LU>

#include "core/filtering/state/dense_kernels.h"

namespace slamscope {
namespace {

constexpr int kStereoErrors = StereoAlignment::kErrors;

Mat<2, kStereoErrors> pixel_by_errors(const Camera& right, const Vec2& pixel) {
  const Vec2 u = (pixel - right.principal_point) / right.focal_length.mean();
  Mat<2, kStereoErrors> jacobian;
  jacobian << Mat2::Identity(), u, u.squaredNorm() * u;
  return jacobian;
}

/// The left image gives a point's direction, and the right one its place along that.
std::optional<Mat<3, kStereoErrors>> point_by_errors(const Vec3& point,
                                                     std::span<const MountedCamera> cameras) {
  const auto left = CameraView({}, cameras[0]).project(point);
  const auto right = CameraView({}, cameras[1]).project(point);
  if (!left || !right) return std::nullopt;
  const Vec2 along_ray = right->d_point * (point - cameras[0].body_from_camera.translation);
  Mat3 by_point;
  Mat<3, kStereoErrors> by_errors;
  by_point.topRows<2>() = left->d_point;
  by_point.row(2) = along_ray.transpose() * right->d_point;
  by_errors.topRows<2>() = Mat<2, kStereoErrors>::Zero();
  by_errors.row(2) = along_ray.transpose() * pixel_by_errors(cameras[1].intrinsics, right->pixel);
  return -Mat3(by_point.inverse()).lazyProduct(by_errors);
}

}  // namespace

void StereoAlignment::observe(std::span<const Correspondence> all, const Se3& old_from_new,
                              std::span<MountedCamera> cameras) {
  constexpr std::array<double, kErrors> kSigmas{1, 1, 2, 2};
  constexpr double kMemory = 1000;           // In frames: a rig flexes and warms up.
  constexpr int kColumns = 6 + kErrors + 1;  // The motion, the errors, and the residual.
  const std::array views{CameraView(old_from_new, cameras[0]),
                         CameraView(old_from_new, cameras[1])};
  MatX normal = 1e-6 * MatX::Identity(kColumns, kColumns);
  MatX equations(kColumns, 4);
  for (const Correspondence& c : all) {
    if (!c.right || !(c.miss < kOutlierMiss)) continue;
    const std::array seen{views[0].project(c.point.position), views[1].project(c.point.position)};
    const auto moved = point_by_errors(c.point.position, cameras);
    if (!seen[0] || !seen[1] || !moved) continue;
    for (const int eye : {0, 1}) {
      Mat<2, kColumns> rows;
      rows << seen[eye]->d_orientation, -seen[eye]->d_point, seen[eye]->d_point.lazyProduct(*moved),
          (eye == 0 ? c.left : *c.right) - seen[eye]->pixel;
      if (eye == 1)
        rows.middleCols<kErrors>(6) += pixel_by_errors(cameras[1].intrinsics, seen[1]->pixel);
      equations.middleCols<2>(2L * eye) = rows.transpose();
    }
    normal +=
        times_transposed(times_transposed(equations, c.vote * c.weight / (1 + c.miss)), equations);
  }
  // Gaussian elimination of the motion, and then of the errors with their prior.
  const auto eliminate = [&](int pivot) {
    for (int row = 0; row < kColumns - 1; ++row) {
      if (row != pivot)
        normal.row(row) -= normal(row, pivot) / normal(pivot, pivot) * normal.row(pivot);
    }
  };
  for (int k = 0; k < 6; ++k) eliminate(k);
  if (!normal.allFinite()) return;
  information_ += normal.block<kErrors, kErrors>(6, 6) - information_ / kMemory;
  normal.block<kErrors, kErrors>(6, 6) = information_;
  for (int k = 0; k < kErrors; ++k) normal(6 + k, 6 + k) += 1 / square(kSigmas.at(k));
  for (int k = 0; k < kErrors; ++k) eliminate(6 + k);
  Vec<kErrors> step;
  for (int k = 0; k < kErrors; ++k) step[k] = normal(6 + k, kColumns - 1) / normal(6 + k, 6 + k);

  found_ += step;
  Camera& right = cameras[1].intrinsics;
  right.principal_point += step.head<2>();
  right.focal_length *= 1 + step[2] / right.focal_length.mean();
  right.distortion[0] += step[3] / right.focal_length.mean();
}

}  // namespace slamscope
