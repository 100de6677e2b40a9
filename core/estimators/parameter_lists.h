#pragma once

#include <algorithm>

#include "core/model/parameter.h"

namespace slamscope {

/// Appends those of `more` whose keys `parameters` lacks.
inline void add_missing(std::vector<Parameter>& parameters, std::span<const Parameter> more) {
  for (const Parameter& parameter : more) {
    if (std::ranges::count(parameters, parameter.key, &Parameter::key) == 0)
      parameters.push_back(parameter);
  }
}

}  // namespace slamscope
