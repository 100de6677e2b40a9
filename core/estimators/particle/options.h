#pragma once

#include "core/filtering/corrections/update_options.h"
#include "core/filtering/initialisers/initialiser.h"
#include "core/filtering/map_policy/ground.h"
#include "core/filtering/predictors/imu_noise.h"
#include "core/filtering/state/landmark_record.h"
#include "core/vision/association.h"

namespace slamscope {

struct HomographyOptions {
  bool proposal = true;
  bool removes_outliers = true;
  double lower_angle = 3;  ///< In degrees, as is the next.
  double upper_angle = 30;
  double direction_sigma = 0.1;
  double velocity_sigma = 0.05;
  double yaw_ratio = 0.2;
  double outlier_factor = 2.5;

  void declare(ParameterBinder& bind);
};

struct ParticleOptions {
  int count = 30;
  HomographyOptions homography;
  UpdateOptions update;
  double resample_below = 0.5;
  bool stratified = true;
  double stratum_offset = 1;
  double velocity_noise = 0.08;
  double position_noise = 1.2;
  double angle_noise = 0.0001;
  int landmarks = 30;
  double initial_depth = 4;
  double depth_spread = 0.15;
  bool closes_loops = true;
  bool loop_proposal = true;
  bool use_barometer = true;
  bool use_range = true;
  bool use_attitude = true;
  ReliefOptions relief;
  TrialOptions trial;
  AssociationOptions matching;
  ImuNoiseOptions imu;
  InitialiserOptions initialiser;
  bool from_truth = false;

  void declare(ParameterBinder& bind);

 private:
  void declare_sampling(ParameterBinder& bind);
  void declare_map(ParameterBinder& bind);
};

}  // namespace slamscope
