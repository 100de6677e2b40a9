#include "core/estimators/ekf/ekf.h"

#include <algorithm>

#include "core/estimators/ekf/filter_slam.h"
#include "core/estimators/mapping_front_end.h"
#include "core/estimators/parameter_lists.h"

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
           {"filter.robust", false},
           {"map.second_order", false},
           {"calibrate.enabled", false},
           {"imu.learn_noise", false},
           {"imu.low_pass", 40.0},
           {"imu.mu", 0.9999},
           {"init.revise_departure", false},
           {"init.restart", false},
           {std::string(kStereoKey), false}}};
}

}  // namespace

LocalFilterInfo ekf_info() {
  return filter_slam_info(
      "ekf", "Visual-inertial SLAM with an extended Kalman filter and inverse-depth landmarks", {});
}

LocalFilterInfo filter_slam_info(std::string name, std::string summary,
                                 const FilterOptions& defaults) {
  const auto is_stereo = [](const Rig& rig, const ParameterValues& values) {
    return with_values(FilterOptions{}, values).cameras_of(rig) > 1;
  };
  EstimatorInfo info{.name = std::move(name),
                     .summary = std::move(summary),
                     .needs = {.cameras = 1},
                     .parameters = parameters_of(defaults),
                     .presets = {paper_preset()}};
  info.front_end = tracking_front_end(find_parameter(info.parameters, kStereoKey), is_stereo);
  add_missing(info.parameters, info.front_end->parameters);
  info.variant = [is_stereo](const Rig& rig, const ParameterValues& values) {
    if (is_stereo(rig, values)) return Variant{{}, {.cameras = 2}, {"image.width"}};
    return Variant{{}, {.cameras = 1}, {"stereo.max_disparity"}};
  };
  return {info, [defaults](const EstimatorSetup& setup) {
            return std::make_unique<FilterSlam>(setup, defaults);
          }};
}

}  // namespace slamscope
