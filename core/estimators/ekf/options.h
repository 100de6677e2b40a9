#pragma once

#include "core/filtering/constant_velocity.h"
#include "core/filtering/slam_state.h"
#include "core/filtering/start_up.h"
#include "core/vision/association.h"

namespace slamscope {

struct UpdateOptions {
  double gate_sigma = 3;
  bool gate_enabled = true;
  double pixel_sigma = 1;
  int max_hamming_distance = 64;

  ErrorForm error_form = ErrorForm::invariant;
  bool hold_still = true;

  void declare(ParameterBinder& bind);
};

struct MapOptions {
  int features_per_frame = 50;
  int max_landmarks = 80;
  int predict_threshold = 10;
  int max_misses = 3;
  double initial_depth = 4;
  double depth_spread = 2;
  double drift = 0.5;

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
  UpdateOptions update;
  MapOptions map;
  MotionOptions motion;
  ImuNoiseOptions imu;
  StartUpOptions start_up;
  AssociationOptions matching;
  bool restart = true;
  bool from_truth = false;

  void declare(ParameterBinder& bind);
};

}  // namespace slamscope
