#include "core/model/features.h"

#include <algorithm>

namespace slamscope {

const Track* Features::find_track(FeatureId id, int camera) const {
  const std::vector<Track>& seen = camera == 0 ? tracks : right_tracks;
  const auto found = std::ranges::lower_bound(seen, id, {}, &Track::id);
  return found != seen.end() && found->id == id ? &*found : nullptr;
}

std::size_t Features::bytes() const {
  return sizeof(Features) + (tracks.capacity() + right_tracks.capacity()) * sizeof(Track) +
         keypoints.capacity() * sizeof(Keypoint);
}

}  // namespace slamscope
