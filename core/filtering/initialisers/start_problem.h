#pragma once

#include "core/filtering/imu_propagation.h"
#include "core/filtering/map_policy/candidates.h"

namespace slamscope {

/// A short stretch of motion, as a least-squares problem. The unknowns are the vehicle's state at
/// the first view, which the IMU carries to the others, the mean noise of the IMU's readings
/// between each two views, and one inverse depth for each track.
struct StartProblem {
  struct Bearing {
    int view = 0;
    Vec3 direction;  ///< In the body frame.
  };
  struct Point {
    FeatureId id = 0;
    std::vector<Bearing> observations;  ///< Its depth is measured along the first.
  };

  std::vector<std::vector<ImuStep>> steps;  ///< Those that lead to each view: none to the first.
  std::vector<Point> points;
  Vec3 camera_in_body;
  double angle_sigma = 0;  ///< Of one observation.
  ImuModel imu;
  Vehicle prior;
  Vec<kInertialSize> prior_sigma;
  double prior_inverse_depth = 0;
};

struct StartSolution {
  Vehicle start;
  std::vector<double> inverse_depths;
  VecX imu_noise;  ///< Of gyroscope and accelerometer on the way to each view, in their own σ.
  InertialMatrix information =
      InertialMatrix::Zero();  ///< What the images add to the prior about `start`.
  double scale_sigma = 0;      ///< Relative, of the distance to the last view.
  double cost = 0;
  double inlier_share = 0;
};

struct StartView {
  Mat3 rotation;
  Vec3 position;
};

/// The views' poses, and their derivative by the errors of `start` and `imu_noise`.
struct StartPath {
  std::vector<StartView> views;
  MatX jacobian;  ///< Six rows for each view.
};

StartPath start_path(const StartProblem& problem, const StartSolution& at);

/// The difference of two unit vectors, predicted − seen, in units of the noise.
struct StartResidual {
  Vec3 value;
  Mat<3, 6> d_from;  ///< By the pose of the point's first view.
  Mat<3, 6> d_to;
  Vec3 d_inverse_depth;
};

StartResidual start_residual(const StartProblem& problem, const std::vector<StartView>& views,
                             const StartProblem::Point& point, std::size_t observation,
                             double inverse_depth);

/// Levenberg-Marquardt with a Cauchy loss. The problem has local minima, so it sets out in several
/// directions and follows the best.
StartSolution solve(const StartProblem& problem);

}  // namespace slamscope
