#pragma once

#include <memory>
#include <vector>

#include "core/playback/run_snapshot.h"

namespace slamscope {

class Workspace;

using Reports = std::vector<std::shared_ptr<const FrameReport>>;

/// Reads a run's full reports outwards from the cursor, as far as the engine still holds them.
/// Only those close to the cursor are worth waiting for, so a run is never recomputed for a plot.
class NearbyReports {
 public:
  explicit NearbyReports(Workspace& workspace) : workspace_(&workspace) {}

  /// In order of frame, without a gap.
  Reports gather(const RunSnapshot& run);
  /// Whether the last gathering missed reports close to where the cursor is now.
  bool falls_short() const;
  void forget() { computed_ = {}; }

 private:
  struct Frames {
    int begin = 0;
    int end = 0;
  };

  Workspace* workspace_;
  Frames computed_;
  Frames gathered_;
};

}  // namespace slamscope
