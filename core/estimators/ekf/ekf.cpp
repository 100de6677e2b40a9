#include "core/estimators/ekf/ekf.h"

#include "core/estimators/ekf/mono_slam.h"
#include "core/vision/feature_front_end.h"

namespace slamscope {

EstimatorInfo ekf_info() {
  EstimatorInfo info{
      .name = "ekf",
      .summary = "IMU-monocular SLAM with an extended Kalman filter and inverse-depth landmarks",
      .needs = {.cameras = 1},
      .parameters = parameters_of(MonoOptions{}),
      .front_end = feature_front_end(),
      .make = [](const EstimatorSetup& setup) { return std::make_unique<MonoSlam>(setup); }};
  for (const Parameter& parameter : info.front_end->parameters) {
    if (std::ranges::count(info.parameters, parameter.key, &Parameter::key) == 0)
      info.parameters.push_back(parameter);
  }
  return info;
}

}  // namespace slamscope
