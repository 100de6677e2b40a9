#pragma once

#include "core/filtering/corrections/update_options.h"
#include "core/filtering/map_policy/ground.h"
#include "core/filtering/state/landmark_record.h"
#include "core/vision/association.h"

namespace slamscope {

/// Shared by the filter and by the global map, which takes over such landmarks.
struct ConvergenceOptions {
  double lambda = 0.1;
  int map_points = 30;

  void declare(ParameterBinder& bind);
};

struct GimbalOptions {
  UpdateOptions update;
  TrialOptions trial;
  AssociationOptions matching;
  ConvergenceOptions convergence;
  int landmarks = 40;
  double acceleration = 2;
  double attitude_noise_scale = 1;
  ReliefOptions relief;
  int hypotheses = 12;

  void declare(ParameterBinder& bind);
};

}  // namespace slamscope
