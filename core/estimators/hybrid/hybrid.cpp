#include "core/estimators/hybrid/hybrid.h"

#include <algorithm>

#include "core/estimators/ekf/ekf.h"
#include "core/estimators/gimbal/gimbal.h"
#include "core/estimators/hybrid/hybrid_slam.h"
#include "core/estimators/mapping_front_end.h"
#include "core/estimators/msckf/msckf.h"
#include "core/estimators/parameter_lists.h"
#include "core/estimators/stereo_ekf/stereo_ekf.h"
#include "core/estimators/svsf/svsf.h"

namespace slamscope {
namespace {

constexpr std::string_view kLocalKey = "hybrid.local";
constexpr std::string_view kAutomatic = "auto";

/// Where two declare one key, the first gives its default.
const std::vector<LocalFilterInfo>& local_filters() {
  static const std::vector<LocalFilterInfo> filters{gimbal_info(), ekf_info(),        svsf_info(),
                                                    asvsf_info(),  stereo_ekf_info(), msckf_info()};
  return filters;
}

const LocalFilterInfo& local_filter(const Rig& rig, const ParameterValues& values) {
  std::string name = std::get<std::string>(values.find(kLocalKey)->second);
  if (name == kAutomatic) {
    name = !rig.imu && rig.cameras.size() > 1 ? "stereo-ekf" : "ekf";
    if (rig.attitude && (rig.barometer || rig.range_finder)) name = "gimbal";
  }
  return *std::ranges::find(local_filters(), name, &LocalFilterInfo::name);
}

Parameter local_choice() {
  Parameter choice{.key = std::string(kLocalKey),
                   .label = "Local filter",
                   .choices = {std::string(kAutomatic)},
                   .help =
                       "By itself: gimbal with an attitude and a height, else ekf with an IMU, "
                       "else stereo-ekf with two cameras, else ekf up to scale.",
                   .live = false,
                   .featured = true,
                   .default_value = std::string(kAutomatic)};
  for (const LocalFilterInfo& filter : local_filters()) choice.choices.push_back(filter.name);
  return choice;
}

bool declares(std::span<const Parameter> parameters, const std::string& key) {
  return std::ranges::count(parameters, key, &Parameter::key) > 0;
}

std::vector<Parameter> all_parameters(const FrontEndInfo& front_end) {
  std::vector<Parameter> all{local_choice()};
  add_missing(all, parameters_of(HybridOptions{}));
  for (const LocalFilterInfo& filter : local_filters()) {
    for (const Parameter& parameter : filter.parameters) {
      if (declares(front_end.parameters, parameter.key)) continue;
      add_missing(all, {&parameter, 1});
      if (find_parameter(all, parameter.key).default_value != parameter.default_value) {
        all.front().implied_defaults[filter.name][parameter.key] = parameter.default_value;
      }
    }
  }
  add_missing(all, front_end.parameters);
  return all;
}

Variant variant_of(const LocalFilterInfo& filter, std::span<const Parameter> all) {
  Variant variant{std::string(kLocalKey) + "=" + filter.name, filter.needs};
  const std::vector<Parameter> own = parameters_of(HybridOptions{});
  for (const Parameter& parameter : all.subspan(1)) {
    if (!declares(own, parameter.key) && !declares(filter.parameters, parameter.key))
      variant.unused_keys.push_back(parameter.key);
  }
  return variant;
}

}  // namespace

EstimatorInfo hybrid_info() {
  FrontEndInfo front_end =
      mapping_front_end(local_choice(), [](const Rig& rig, const ParameterValues& values) {
        return local_filter(rig, values).variant_for(rig, values).needs.cameras > 1;
      });
  const std::vector<Parameter> parameters = all_parameters(front_end);
  front_end.parameters.push_back(find_parameter(parameters, kStereoKey));
  return {.name = "hybrid",
          .summary = "A local filter, with keyframe mapping and loop closing beside it",
          .needs = {.cameras = 1},
          .parameters = parameters,
          .presets = {{"paper",
                       "As published: matching by descriptor, an exact attitude, keyframes that "
                       "stay where the filter put them, and a search of all of them.",
                       {{"association", "descriptor"},
                        {"gimbal.attitude_noise", 0.0},
                        {"gimbal.landmarks", 60},
                        {"anchor.count", 60},
                        {"keyframe.min_overlap", 0.0},
                        {"mapping.free_poses", false},
                        {"mapping.cull_keyframes", false},
                        {"mapping.final_adjustment", false},
                        {"loop.search", "all"}}}},
          .front_end = front_end,
          .make =
              [](const EstimatorSetup& setup) {
                return std::make_unique<HybridSlam>(setup, local_filter(setup.rig, setup.values));
              },
          .variant =
              [parameters](const Rig& rig, const ParameterValues& values) {
                return variant_of(local_filter(rig, values), parameters);
              }};
}

}  // namespace slamscope
