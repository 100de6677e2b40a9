#include "core/model/aiding.h"

#include <algorithm>

namespace slamscope {
namespace {

template <typename Sample>
std::vector<Sample> within(const std::vector<Sample>& samples, Nanoseconds begin, Nanoseconds end,
                           bool with_neighbours = false) {
  auto first = std::ranges::upper_bound(samples, begin, {}, &Sample::time);
  auto last = std::ranges::upper_bound(samples, end, {}, &Sample::time);
  if (with_neighbours && first != samples.begin()) --first;
  if (with_neighbours && last != samples.end() && (last == first || last[-1].time < end)) ++last;
  return {first, last};
}

}  // namespace

AidingSamples AidingSamples::between(Nanoseconds begin, Nanoseconds end) const {
  return {within(altitude, begin, end), within(range, begin, end),
          within(attitude, begin, end, /*with_neighbours=*/true), within(camera_poses, begin, end)};
}

std::optional<So3> AidingSamples::attitude_at(Nanoseconds time, Nanoseconds reach) const {
  const auto next = std::ranges::lower_bound(attitude, time, {}, &AttitudeSample::time);
  const bool has_next = next != attitude.end() && next->time - time <= reach;
  const bool has_last = next != attitude.begin() && time - next[-1].time <= reach;
  if (!has_last) return has_next ? std::optional(next->world_from_body) : std::nullopt;
  const AttitudeSample& last = next[-1];
  if (!has_next) return last.world_from_body;
  const double fraction = to_seconds(time - last.time) / to_seconds(next->time - last.time);
  return interpolate({last.world_from_body}, {next->world_from_body}, fraction).rotation;
}

}  // namespace slamscope
