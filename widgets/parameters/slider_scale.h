#pragma once

#include "core/model/parameter.h"

namespace slamscope {

inline constexpr int kSliderSteps = 1000;

/// Between a number and a slider's position, linearly or logarithmically as declared.
int slider_position(const Parameter& parameter, const ParameterValue& value);
/// Rounded to three digits, so that dragging gives numbers one would type.
ParameterValue slider_value(const Parameter& parameter, int position);

}  // namespace slamscope
