#pragma once

#include "core/model/parameter_binder.h"

namespace slamscope {

/// How a landmark is found again in the next image.
enum class Association { klt, descriptor };

/// What a front end makes descriptors for.
enum class Describe {
  what_is_matched,  ///< As much as its filter needs.
  everything,       ///< All keypoints and tracks, as a global map needs them.
};

/// Declared by the front end, and read by the filters that use its results.
struct AssociationOptions {
  Association association = Association::klt;

  void declare(ParameterBinder& bind) {
    bind(association,
         {.key = "association",
          .label = "Association",
          .choices = {"klt", "descriptor"},
          .help = "Find a landmark by its KLT track, or by its descriptor inside the innovation "
                  "ellipse.",
          .live = false});
  }
};

}  // namespace slamscope
