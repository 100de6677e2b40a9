#pragma once

#include "core/filtering/state/landmark_record.h"

namespace slamscope {

struct MapOptions {
  int features_per_frame = 50;
  int max_landmarks = 80;
  bool partial_update = false;
  int max_dormant = 3000;
  TrialOptions trial;
  double initial_depth = 4;
  double depth_spread = 2;
  double drift = 2.5;
  double shared_noise = 1;
  double slide = 20;
  bool second_order = true;

  void declare(ParameterBinder& bind);
};

}  // namespace slamscope
