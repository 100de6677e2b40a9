#include "core/estimators/svsf/svsf.h"

#include "core/estimators/ekf/ekf.h"

namespace slamscope {

LocalFilterInfo svsf_info() {
  FilterOptions defaults;
  defaults.law.gain = Gain::switching;
  defaults.map.partial_update = true;
  LocalFilterInfo info = filter_slam_info(
      "svsf",
      "Visual-inertial SLAM with a smooth variable structure filter and a fixed boundary layer",
      defaults);
  info.presets.front().values.insert({{"svsf.inverse", "moore-penrose"}, {"svsf.psi", 2.0}});
  return info;
}

LocalFilterInfo asvsf_info() {
  FilterOptions defaults;
  defaults.law.gain = Gain::adaptive;
  defaults.law.switching.psi = 50;
  defaults.map.partial_update = true;
  defaults.recovery.enabled = true;
  return filter_slam_info(
      "asvsf", "The SVSF with a time-varying layer, which distrusts its prediction after a fault",
      defaults);
}

}  // namespace slamscope
