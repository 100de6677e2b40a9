#include "core/mapping/image_watch.h"

#include <utility>

#include <fmt/format.h>

namespace slamscope {

void ImageWatch::review(const Features& features, FrameReport& report) {
  constexpr double kPoorShare = 0.3;
  constexpr double kMemory = 20;  // In frames.
  double strength = 0;
  for (const Keypoint& keypoint : features.keypoints)
    strength += keypoint.track ? 0 : keypoint.response;

  Quality quality = Quality::good;
  if (strength < kPoorShare * usual_strength_) quality = Quality::poor;
  if (features.tracks.empty() && features.keypoints.empty()) quality = Quality::blank;
  if (std::exchange(quality_, quality) < quality) {
    report.events.push_back(
        quality == Quality::blank
            ? Event{Severity::warning, "Blank image",
                    "The image has no corners at all, so the map gets nothing from it."}
            : Event{Severity::warning, "Blurred image",
                    fmt::format(
                        "Its corners have {:.0f} % of their usual strength: it is blurred or dim.",
                        100 * strength / usual_strength_)});
  }
  usual_strength_ += (strength - usual_strength_) / kMemory;
}

}  // namespace slamscope
