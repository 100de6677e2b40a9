#pragma once

#include <map>
#include <memory>

#include "core/playback/engine/rewinder.h"
#include "core/playback/engine/workspace.h"

namespace slamscope::engine {

/// Runs a front end and fills the cache with its results. One thread uses it at a time.
class Tracker {
 public:
  Tracker(Workspace& workspace, const FrontEndInfo& info, Lineage lineage);

  /// Processes one frame: `target`, or the next on the way there from a checkpoint.
  void advance_towards(int target);

  bool busy = false;  ///< The scheduler's to keep.

 private:
  TrackedFrame track(int index);

  Workspace* workspace_;
  const FrontEndInfo* info_;
  Rewinder<FrontEndState> rewinder_;
};

/// One tracker for each stream that is in use, so that runs side by side never track a frame twice.
class TrackerPool {
 public:
  using Trackers = std::map<StreamId, std::shared_ptr<Tracker>>;

  /// A tracker for each stretch of `lineage`.
  Trackers trackers_for(Workspace& workspace, const FrontEndInfo& info, const Lineage& lineage);

 private:
  std::map<StreamId, std::weak_ptr<Tracker>> trackers_;
};

}  // namespace slamscope::engine
