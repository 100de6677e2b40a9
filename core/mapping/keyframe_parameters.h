#pragma once

#include "core/model/parameter_binder.h"

// The parameters that all estimators with keyframes have, each with a default of its own.
namespace slamscope {

inline void declare_keyframe_spacing(ParameterBinder& bind, double& spacing) {
  bind(spacing, {.key = "keyframe.spacing",
                 .label = "Keyframe spacing",
                 .symbol = "tₖ",
                 .unit = "depths",
                 .min = 0.01,
                 .max = 1,
                 .logarithmic = true,
                 .help = "A frame becomes a keyframe when it is this far from the last one, in "
                         "units of the scene's depth.",
                 .featured = true});
}

inline void declare_first_depth(ParameterBinder& bind, double& depth) {
  bind(depth, {.key = "keyframe.first_depth",
               .label = "Depth of the first scene",
               .unit = "m",
               .min = 0.1,
               .max = 1000,
               .logarithmic = true,
               .help = "With one camera, this sets the unit of length.",
               .live = false});
}

inline void declare_mapping_delay(ParameterBinder& bind, int& delay) {
  bind(delay, {.key = "mapping.delay",
               .label = "Mapping takes",
               .unit = "frames",
               .min = 1,
               .max = 100,
               .logarithmic = true,
               .help = "A keyframe's work is merged this many frames later, whatever the clock "
                       "says, so that runs repeat."});
}

}  // namespace slamscope
