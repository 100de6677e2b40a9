#include "core/estimators/ekf/ekf.h"

#include <algorithm>

#include "core/estimators/ekf/mono_slam.h"
#include "core/estimators/parameter_lists.h"
#include "core/vision/feature_front_end.h"

namespace slamscope {
namespace {

/// The paper gives no cutoff and no μ, only that μ should be high.
Preset paper_preset() {
  return {"paper",
          "As published: 320 pixels wide, 15 features a frame, matched by descriptor, with the IMU "
          "filters.",
          {{"image.width", 320},
           {"association", "descriptor"},
           {"descriptor.type", "polynomial"},
           {"map.features_per_frame", 15},
           {"filter.error", "standard"},
           {"filter.hold_still", false},
           {"imu.low_pass", 40.0},
           {"imu.mu", 0.9999},
           {"init.revise_departure", false},
           {"init.restart", false}}};
}

}  // namespace

EstimatorInfo ekf_info() {
  return mono_slam_info(
      "ekf", "IMU-monocular SLAM with an extended Kalman filter and inverse-depth landmarks", {});
}

EstimatorInfo mono_slam_info(std::string name, std::string summary, const MonoOptions& defaults) {
  EstimatorInfo info{.name = std::move(name),
                     .summary = std::move(summary),
                     .needs = {.cameras = 1},
                     .parameters = parameters_of(defaults),
                     .presets = {paper_preset()},
                     .front_end = feature_front_end(),
                     .make = [defaults](const EstimatorSetup& setup) {
                       return std::make_unique<MonoSlam>(setup, defaults);
                     }};
  add_missing(info.parameters, info.front_end->parameters);
  return info;
}

}  // namespace slamscope
