#include "core/estimators/msckf/msckf.h"

#include "core/estimators/ekf/ekf.h"

namespace slamscope {

LocalFilterInfo msckf_info() {
  FilterOptions defaults;
  defaults.window.clones = 12;
  defaults.map.features_per_frame = 25;
  defaults.map.max_landmarks = 25;
  LocalFilterInfo info = filter_slam_info(
      "msckf", "A Kalman filter over a window of earlier poses, which uses every track", defaults);
  info.presets.clear();
  return info;
}

}  // namespace slamscope
