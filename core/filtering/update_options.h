#pragma once

#include <limits>

#include "core/model/parameter_binder.h"

namespace slamscope {

/// How the covariance follows a correction of the estimate.
enum class ErrorForm {
  invariant,  ///< It moves along, and the images teach nothing about what they cannot see.
  standard,   ///< It stays behind, as in the textbook, and the filter grows too sure.
};

/// What every filter's correction by image points depends on.
struct UpdateOptions {
  double gate_sigma = 3;
  bool gate_enabled = true;
  double pixel_sigma = 1;
  ErrorForm error_form = ErrorForm::invariant;

  void declare(ParameterBinder& bind);
  double gate_radius() const {
    return gate_enabled ? gate_sigma : std::numeric_limits<double>::infinity();
  }
};

}  // namespace slamscope
