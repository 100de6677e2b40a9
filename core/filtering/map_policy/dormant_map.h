#pragma once

#include <map>

#include "core/filtering/measurements/camera_frame.h"
#include "core/filtering/state/filter_state.h"
#include "core/model/landmark_map.h"

namespace slamscope {

/// The landmarks that the partial update has set aside. Each keeps only its own covariance, so
/// they cost a correction nothing.
class DormantMap {
 public:
  void put(const LandmarkRecord& record, const Landmark& point) {
    sleepers_[record.id] = {record, point};
  }
  /// Gives up those that have slept longest, down to `limit`, and returns them as settled.
  std::vector<Landmark> trim(int limit);

  /// Those that are seen again in this frame, ready to join the state.
  std::vector<NewLandmark> seen_again(const FilterState& state, const CameraFrame& frame) const;
  void forget(FeatureId id) { sleepers_.erase(id); }

  int size() const { return static_cast<int>(sleepers_.size()); }
  std::size_t bytes() const { return sleepers_.size() * (sizeof(Sleeper) + 48); }

 private:
  struct Sleeper {
    LandmarkRecord record;
    Landmark point;
  };

  std::map<FeatureId, Sleeper> sleepers_;
};

}  // namespace slamscope
