#include "core/filtering/stereo_alignment.h"

#include <Eigen/LU>

#include "core/geometry/algebra/decompositions.h"

namespace slamscope {

void StereoAlignment::observe(std::span<const Correspondence> all, const Se3& old_from_new,
                              std::span<MountedCamera> cameras) {
  constexpr double kCalibrationSigma = 1;  // In pixels.
  constexpr double kMemory = 1000;         // In frames: a rig flexes and warms up.
  const std::array views{CameraView(old_from_new, cameras[0]),
                         CameraView(old_from_new, cameras[1])};
  const CameraView old_right({}, cameras[1]);

  // The normal equations of motion and shift together.
  Mat6 of_motion = 1e-6 * Mat6::Identity();
  Mat<6, 3> coupling = Mat<6, 3>::Zero();  // With the shift, then with the residual.
  Mat<2, 3> of_shift = Mat<2, 3>::Zero();
  for (const Correspondence& c : all) {
    if (!c.right || !(c.miss < kOutlierMiss)) continue;
    const auto left = views[0].project(c.point.position);
    const auto right = views[1].project(c.point.position);
    const auto before = old_right.project(c.point.position);
    if (!left || !right || !before) continue;
    const Vec3 ray = (c.point.position - cameras[0].body_from_camera.translation).normalized();
    const Vec2 along_ray = before->d_point * ray;
    const Mat<3, 2> point_by_shift = -ray * along_ray.transpose() / along_ray.squaredNorm();

    Mat<4, 6> d_motion;
    d_motion << left->d_orientation, -left->d_point, right->d_orientation, -right->d_point;
    Mat<4, 3> rest;
    rest << left->d_point * point_by_shift, c.left - left->pixel,
        right->d_point * point_by_shift + Mat2::Identity(), *c.right - right->pixel;
    const Mat<4, 4> weight = c.vote * c.weight / (1 + c.miss);
    of_motion += d_motion.transpose() * weight * d_motion;
    coupling += d_motion.transpose() * weight * rest;
    of_shift += rest.leftCols<2>().transpose() * weight * rest;
  }
  of_shift -= coupling.leftCols<2>().transpose() *
              Mat<6, 3>(Cholesky<6>(of_motion).solve_columns(coupling));
  if (!of_shift.allFinite()) return;

  information_ += of_shift.leftCols<2>() - information_ / kMemory;
  const Vec2 step =
      (information_ + Mat2::Identity() / square(kCalibrationSigma)).inverse() * of_shift.col(2);
  shift_ += step;
  cameras[1].intrinsics.principal_point += step;
}

}  // namespace slamscope
