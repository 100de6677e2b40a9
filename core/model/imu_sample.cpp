#include "core/model/imu_sample.h"

#include <algorithm>

namespace slamscope {

std::span<const ImuSample> samples_covering(std::span<const ImuSample> samples, Nanoseconds begin,
                                            Nanoseconds end) {
  auto first = std::ranges::upper_bound(samples, begin, {}, &ImuSample::time);
  auto last = std::ranges::lower_bound(samples, end, {}, &ImuSample::time);
  if (first != samples.begin()) --first;
  if (last != samples.end()) ++last;
  return {first, last};
}

}  // namespace slamscope
