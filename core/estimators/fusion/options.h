#pragma once

#include "core/filtering/corrections/svsf.h"
#include "core/filtering/predictors/imu_noise.h"

namespace slamscope {

inline constexpr std::string_view kPositionPsiKey = "svsf.psi";
inline constexpr std::string_view kAttitudePsiKey = "svsf.psi_attitude";

enum class FusionGain { svsf, kalman };

enum class FusionStates {
  full,  ///< With the biases, and the scale and pose of the source's world.
  ten,   ///< Position, velocity and the quaternion (eq. 1).
};

enum class ScaleStart { alignment, ratio };

struct FusionOptions {
  FusionGain gain = FusionGain::svsf;
  FusionStates states = FusionStates::full;
  ScaleStart start = ScaleStart::alignment;
  double start_sigma = 5;  ///< In per cent.

  double position_psi = 0.01;
  double attitude_psi = 0.003;
  double gamma = 0.2;
  SwitchingFunction function = SwitchingFunction::saturation;
  Inverse inverse = Inverse::covariance;

  double scale_drift = 0.1;  ///< In per cent, over one metre.
  double tilt_drift = 0.02;  ///< In degrees, over one metre.
  double least_position_sigma = 0.005;
  double least_attitude_sigma = 0.003;
  bool adapts = true;

  bool gate_enabled = true;
  double gate_sigma = 5;

  ImuNoiseOptions imu;

  void declare(ParameterBinder& bind);
  SwitchingLaw position_law() const { return {position_psi, gamma, function}; }
  SwitchingLaw attitude_law() const { return {attitude_psi, gamma, function}; }
};

}  // namespace slamscope
