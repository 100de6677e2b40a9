#pragma once

#include "core/model/estimator.h"

namespace slamscope {

/// A lap of 120 frames around a circle.
Se3 toy_true_pose(int frame);

/// Follows that circle, but rises 1 cm a frame until it closes the loop. Every tenth frame is a
/// keyframe, with a bundle adjustment of three steps. Its loop candidates are frame 60 (refused at
/// 63), frame 120 (accepted at 125) and frame 140 (refused at 143).
///
/// With `toy.kind=plain`, `extra.depth` has no effect and the default of `toy.gain` is 5.
const EstimatorInfo& toy_mapper();

inline constexpr int kToyClosure = 125;

}  // namespace slamscope
