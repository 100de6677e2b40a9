#pragma once

#include "core/filtering/imu_propagation.h"
#include "core/filtering/state/filter_state.h"
#include "tests/support/numeric.h"

namespace slamscope {

inline MountedCamera test_camera() {
  return {{752, 480, {460, 455}, {370, 245}, Lens::radial_tangential, {-0.28, 0.07, 2e-4, 1e-4}},
          {So3::exp({0.1, -0.2, 1.5}), {0.1, -0.06, 0.02}}};
}

inline MatX random_matrix(Random& random, Eigen::Index rows, Eigen::Index columns) {
  MatX m(rows, columns);
  for (double& entry : m.reshaped()) entry = random.gaussian();
  return m;
}

inline MatX random_covariance(Random& random, Eigen::Index size) {
  const MatX root = random_matrix(random, size, size);
  return root * root.transpose() / static_cast<double>(size) + 0.1 * MatX::Identity(size, size);
}

inline Vehicle random_vehicle(Random& random) {
  return {{random_pose(random), random.gaussian_vector<3>(), 0.05 * random.gaussian_vector<3>(),
           0.1 * random.gaussian_vector<3>()},
          random.gaussian_vector<3>()};
}

inline std::vector<ImuStep> random_steps(Random& random, int count) {
  std::vector<ImuStep> steps(count);
  for (ImuStep& step : steps) {
    step = {0.005, 0.5 * random.gaussian_vector<3>(), 5 * random.gaussian_vector<3>(), 0.005};
  }
  return steps;
}

inline Vehicle corrected(Vehicle vehicle, const VecX& error) {
  vehicle.correct(error);
  return vehicle;
}

}  // namespace slamscope
