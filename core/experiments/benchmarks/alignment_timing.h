#pragma once

#include <optional>

#include "core/model/recording.h"

namespace slamscope {

/// Processor time for one linearisation of the photometric error, a pixel.
struct AlignmentTiming {
  int pixels = 0;
  double vector_seconds = 0;
  double scalar_seconds = 0;
};

/// Aligns the first image's steep pixels with the second, each way the best of several passes.
/// Empty without two such images.
std::optional<AlignmentTiming> time_alignment(const Recording& recording);

}  // namespace slamscope
