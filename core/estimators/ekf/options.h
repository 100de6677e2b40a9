#pragma once

#include "core/filtering/constant_velocity.h"
#include "core/filtering/inertial_predictor.h"
#include "core/filtering/slam_state.h"
#include "core/filtering/start_up.h"
#include "core/filtering/switching.h"
#include "core/vision/association.h"

namespace slamscope {

inline constexpr std::string_view kPsiKey = "svsf.psi";

/// The correction law. It is what tells `ekf`, `svsf` and `asvsf` apart.
enum class Gain { kalman, switching, adaptive };

struct SwitchingOptions {
  Gain gain = Gain::kalman;
  SwitchingLaw law;
  Inverse inverse = Inverse::covariance;
  bool limit_layer = true;

  void declare(ParameterBinder& bind);
};

struct RecoveryOptions {
  bool enabled = false;
  double share = 0.25;
  double drift_sigma = 6;

  void declare(ParameterBinder& bind);
};

struct MapOptions {
  int features_per_frame = 50;
  int max_landmarks = 80;
  bool partial_update = false;
  int max_dormant = 3000;
  TrialOptions trial;
  double initial_depth = 4;
  double depth_spread = 2;
  double drift = 0.5;
  double slide = 20;

  void declare(ParameterBinder& bind);
};

struct MotionOptions {
  bool use_imu = true;
  double linear_noise = 0.15;
  double angular_noise = 1.5;

  void declare(ParameterBinder& bind);
};

/// The parameters of IMU-monocular SLAM, apart from the front end's.
struct MonoOptions {
  SwitchingOptions switching;
  UpdateOptions update;
  RecoveryOptions recovery;
  MapOptions map;
  MotionOptions motion;
  InertialOptions imu;
  SelfCalibrationOptions calibration;
  StartUpOptions start_up;
  AssociationOptions matching;
  int max_hamming_distance = 64;
  bool hold_still = true;
  bool adapt_noise = true;
  bool revise_departure = true;
  bool restart = true;
  bool from_truth = false;

  void declare(ParameterBinder& bind);
  /// To a layer without a limit, nothing is an error of the model.
  bool recovers() const { return recovery.enabled && switching.limit_layer; }
};

}  // namespace slamscope
