#pragma once

#include "core/filtering/candidates.h"
#include "core/filtering/imu_propagation.h"

namespace slamscope {

/// A short stretch of motion, as a least-squares problem. The unknowns are the vehicle's state at
/// the first view, which the IMU carries to the others, and one inverse depth for each track.
struct StartProblem {
  struct Sighting {
    int view = 0;
    Vec3 direction;  ///< In the body frame.
  };
  struct Point {
    FeatureId id = 0;
    std::vector<Sighting> sightings;  ///< Its depth is measured along the first.
  };

  std::vector<std::vector<ImuStep>> steps;  ///< Those that lead to each view: none to the first.
  std::vector<Point> points;
  Vec3 camera_in_body;
  double angle_sigma = 0;  ///< Of one sighting.
  Vehicle prior;
  Vec<kInertialSize> prior_sigma;
  double prior_inverse_depth = 0;
};

/// A view's pose, and its derivative by the error of the first view's state.
struct StartView {
  Mat3 rotation;
  Vec3 position;
  Mat<6, kInertialSize> d_start;
};

std::vector<StartView> start_views(const StartProblem& problem, Vehicle start);

/// The difference of two unit vectors, predicted − seen, in units of the noise.
struct StartResidual {
  Vec3 value;
  Mat<3, kInertialSize> d_start;
  Vec3 d_inverse_depth;
};

StartResidual start_residual(const StartProblem& problem, const std::vector<StartView>& views,
                             const StartProblem::Point& point, std::size_t sighting,
                             double inverse_depth);

struct StartSolution {
  Vehicle start;
  std::vector<double> inverse_depths;
  InertialMatrix information =
      InertialMatrix::Zero();  ///< What the images add to the prior about `start`.
  double cost = 0;
  double inlier_share = 0;
};

/// Levenberg-Marquardt with a Cauchy loss. The problem has local minima, so it sets out in several
/// directions and follows the best.
StartSolution solve(const StartProblem& problem);

}  // namespace slamscope
