#include "core/model/features.h"

#include <algorithm>

namespace slamscope {

const Track* Features::find_track(FeatureId id) const {
  const auto found = std::ranges::lower_bound(tracks, id, {}, &Track::id);
  return found != tracks.end() && found->id == id ? &*found : nullptr;
}

std::size_t Features::bytes() const {
  return sizeof(Features) + tracks.capacity() * sizeof(Track) +
         keypoints.capacity() * sizeof(Keypoint);
}

}  // namespace slamscope
