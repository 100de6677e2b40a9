#include "core/estimators/stereo_ekf/stereo_ekf.h"

#include "core/estimators/parameter_lists.h"
#include "core/estimators/stereo_ekf/stereo_filter.h"
#include "core/vision/stereo/stereo_front_end.h"

namespace slamscope {

LocalFilterInfo stereo_ekf_info() {
  EstimatorInfo info{
      .name = "stereo-ekf",
      .summary = "Stereo EKF SLAM, predicted by visual odometry, with active search in both images",
      .needs = {.cameras = 2},
      .parameters = parameters_of(StereoOptions{}),
      .presets = {{"paper",
                   "As published: an update every fourth frame, 20 px templates, 5 px of noise.",
                   {{"stereo.update_interval", 4},
                    {"stereo.patch_size", 20},
                    {"stereo.align", false},
                    {"stereo.landmarks_from", "keypoints"},
                    {"stereo.min_correlation", 0.8},
                    {"stereo.max_depth", 40.0},
                    {"filter.pixel_sigma", 5.0},
                    {"filter.error", "standard"}}}},
      .front_end = stereo_front_end()};
  add_missing(info.parameters, info.front_end->parameters);
  return {info, [](const EstimatorSetup& setup) { return std::make_unique<StereoFilter>(setup); }};
}

}  // namespace slamscope
