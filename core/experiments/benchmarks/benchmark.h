#pragma once

#include <optional>
#include <vector>

#include "core/experiments/headless.h"
#include "core/experiments/run_summary.h"
#include "core/model/recording.h"

namespace slamscope {

/// A unit of time that holds from machine to machine, in seconds on this one: the mean time for
/// OpenCV, on one thread and with buffers reused, to build the 4-level pyramid of a frame and track
/// 200 corners into it from the previous frame's ready pyramid, with a 21x21 window. It is the best
/// of three passes over pairs of frames spread through `recording`, decoded beforehand.
/// Empty without two images that have corners.
std::optional<double> measure_klt_unit(const Recording& recording);

/// What one pass over the frames cost.
struct PassCost {
  int frames = 0;
  double wall_seconds = 0;  ///< A frame.
  double cpu_seconds = 0;   ///< A frame, over all threads.
  std::int64_t images_decoded = 0;
  std::int64_t frames_tracked = 0;
};

struct Benchmark {
  /// The run as `slamscope-cli run` makes it, with what it gave and the memory it took.
  PassCost whole;
  std::vector<StageTime> stages;
  double growth = 1;  ///< The stages' mean time a frame, over that in the first tenth of the run.
  std::size_t peak_bytes = 0;
  RunSummary summary;

  /// The run as the window makes it, on images decoded beforehand: as many as fit in 512 MB.
  PassCost without_decoding;
  /// The same frames again, after a change of `changed`, which leaves the front end alone.
  PassCost retuned;
  std::string changed;  ///< A key, or "the seed" if the estimator has none that would do.
  /// The seconds until a frame answers such a change made from that frame on.
  ErrorStatistics from_here;
};

/// Makes the run three times. Nothing else in the process should be at work meanwhile.
Benchmark run_benchmark(const std::shared_ptr<const Dataset>& dataset, const RunSpec& spec,
                        int threads, const Progress& progress = {});

}  // namespace slamscope
