#include "core/model/frame_report.h"

#include <array>

namespace slamscope {

std::size_t FrameReport::bytes() const {
  return sizeof(FrameReport) + features.capacity() * sizeof(FeatureReport) +
         candidates.capacity() * sizeof(Vec2f) + map.added_bytes() + parts.bytes() +
         (switching ? switching->gain_curve.capacity() * sizeof(Vec2f) : 0) +
         series.capacity() * sizeof(SeriesValue) + events.capacity() * sizeof(Event) +
         timings.capacity() * sizeof(StageTime);
}

std::string_view name_of(TrackingState state) {
  constexpr std::array kNames{"starting", "tracking", "still", "coasting", "lost"};
  return kNames.at(static_cast<std::size_t>(state));
}

std::string_view name_of(Verdict verdict) {
  constexpr std::array kNames{"accepted", "gated out", "not found", "new", "removed"};
  return kNames.at(static_cast<std::size_t>(verdict));
}

}  // namespace slamscope
