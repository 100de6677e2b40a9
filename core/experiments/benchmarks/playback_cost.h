#pragma once

#include "core/evaluation/error_statistics.h"
#include "core/experiments/headless.h"
#include "core/playback/input.h"

namespace slamscope {

struct OpeningCost {
  std::shared_ptr<const Dataset> dataset;
  double seconds = 0;          ///< Until its first image is decoded.
  std::size_t bytes_read = 0;  ///< By the process, in that time.
};

/// Throws InputError.
OpeningCost measure_opening(const InputSpec& input);

/// What a long run costs as the window makes it, within the default memory budget.
struct PlaybackCost {
  int frames = 0;
  std::vector<double> cpu_seconds;  ///< A frame, in each tenth of the run.
  /// Then, until the report and the image of a frame picked at random are at hand.
  ErrorStatistics jump_seconds;
  std::size_t peak_bytes = 0;
};

PlaybackCost measure_playback(const std::shared_ptr<const Dataset>& dataset, const RunSpec& spec,
                              int threads, const Progress& progress = {});

}  // namespace slamscope
