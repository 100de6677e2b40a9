#include "core/estimators/svsf/svsf.h"

#include "core/estimators/ekf/ekf.h"

namespace slamscope {

EstimatorInfo svsf_info() {
  MonoOptions defaults;
  defaults.switching.gain = Gain::switching;
  defaults.map.partial_update = true;
  EstimatorInfo info = mono_slam_info(
      "svsf",
      "IMU-monocular SLAM with a smooth variable structure filter and a fixed boundary layer",
      defaults);
  info.presets.front().values.insert({{"svsf.inverse", "moore-penrose"}, {"svsf.psi", 2.0}});
  return info;
}

EstimatorInfo asvsf_info() {
  MonoOptions defaults;
  defaults.switching.gain = Gain::adaptive;
  defaults.switching.law.psi = 50;
  defaults.map.partial_update = true;
  defaults.recovery.enabled = true;
  return mono_slam_info(
      "asvsf", "The SVSF with a time-varying layer, which distrusts its prediction after a fault",
      defaults);
}

}  // namespace slamscope
