#pragma once

#include "core/playback/frame_digest.h"

namespace slamscope {

/// A frame's time in seconds, in two parts.
struct FrameCost {
  double images = 0;  ///< Decoding and the front end, which runs share.
  double estimator = 0;
};

inline FrameCost frame_cost(const std::vector<StageTime>& timings) {
  FrameCost cost;
  for (const auto& [stage, seconds] : timings) {
    (stage == kDecodeStage || stage == kFrontEndStage ? cost.images : cost.estimator) += seconds;
  }
  return cost;
}

}  // namespace slamscope
