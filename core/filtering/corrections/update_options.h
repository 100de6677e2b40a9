#pragma once

#include <limits>

#include "core/filtering/state/filter_state.h"
#include "core/model/parameter_binder.h"

namespace slamscope {

/// What every filter's correction by image points depends on.
struct UpdateOptions {
  double gate_sigma = 3;
  bool gate_enabled = true;
  bool robust = true;
  double pixel_sigma = 1;
  ErrorForm error_form = ErrorForm::invariant;

  void declare(ParameterBinder& bind);
  double gate_radius() const {
    return gate_enabled ? gate_sigma : std::numeric_limits<double>::infinity();
  }
};

}  // namespace slamscope
