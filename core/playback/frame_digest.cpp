#include "core/playback/frame_digest.h"

namespace slamscope {

std::size_t FrameDigest::bytes() const {
  return sizeof(FrameDigest) + series.capacity() * sizeof(SeriesValue) +
         events.capacity() * sizeof(Event) + timings.capacity() * sizeof(StageTime);
}

FrameDigest digest_of(const FrameReport& report) {
  FrameDigest digest{.frame = report.frame,
                     .time = report.time,
                     .state = report.state,
                     .pose = report.pose,
                     .metric = report.metric,
                     .innovation = report.innovation,
                     .active_landmarks = static_cast<int>(report.map.active().size()),
                     .series = report.series,
                     .events = report.events,
                     .timings = report.timings};
  for (const FeatureReport& feature : report.features) {
    ++digest.verdict_counts.at(static_cast<std::size_t>(feature.verdict));
  }
  return digest;
}

}  // namespace slamscope
