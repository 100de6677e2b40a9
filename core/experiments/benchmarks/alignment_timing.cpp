#include "core/experiments/benchmarks/alignment_timing.h"

#include <algorithm>

#include "core/estimators/lsd/working_image.h"
#include "core/experiments/benchmarks/process_usage.h"

namespace slamscope {

std::optional<AlignmentTiming> time_alignment(const Recording& recording) {
  constexpr int kPasses = 5;
  constexpr int kRepeats = 20;
  if (!recording.has_images() || recording.frame_count() < 2) return std::nullopt;
  const LsdOptions options;
  const WorkingImage working(recording.rig().cameras.front().intrinsics, options.width);
  const Pyramid first = working.pyramid(recording.image(0, 0));
  const Pyramid second = working.pyramid(recording.image(1, 0));
  if (first.empty() || second.empty()) return std::nullopt;
  DepthMap depths(first, working.camera(), options.min_slope, 1);
  depths.guess(1);
  const DepthPixels pixels = depths.pixels();
  if (pixels.size() == 0) return std::nullopt;

  const auto time = [&](const auto& path) {
    std::array<double, kPasses> seconds{};
    for (double& pass : seconds) {
      pass = -process_cpu_seconds();
      for (int i = 0; i < kRepeats; ++i)
        path(pixels, second.front(), working.camera(), {{{}, {1e-3, 0, 0}}}, options.noise());
      pass += process_cpu_seconds();
    }
    return std::ranges::min(seconds) / kRepeats / pixels.size();
  };
  return AlignmentTiming{pixels.size(), time(linearise), time(linearise_plainly)};
}

}  // namespace slamscope
