#pragma once

#include "core/filtering/corrections/update_options.h"
#include "core/filtering/state/landmark_record.h"
#include "core/vision/stereo/stereo_front_end.h"

namespace slamscope {

/// The images that landmarks are searched for in.
enum class Eyes { both, left, right, none };

struct StereoOptions {
  UpdateOptions update;
  TrialOptions trial;
  StereoSourceOptions births;
  Eyes eyes = Eyes::both;
  int update_interval = 1;
  int landmarks = 50;
  double max_depth = 200;
  int patch_size = 11;
  double min_correlation = 0.9;
  double shared_noise = 0.1;
  bool align = true;
  double odometry_noise_scale = 1;
  int hypotheses = 40;
  double acceleration = 4;
  double angular_acceleration = 4;

  void declare(ParameterBinder& bind);
  bool searches(int camera) const {
    return eyes == Eyes::both || eyes == (camera == 0 ? Eyes::left : Eyes::right);
  }
};

}  // namespace slamscope
