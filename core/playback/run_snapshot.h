#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/playback/frame_digest.h"
#include "core/playback/run_spec.h"

namespace slamscope {

/// Names a run, or a ghost, within one engine. Never reused.
using RunId = int;

/// A run as far as it had been computed at one moment. It never changes, any thread may read it,
/// and it stays valid after the run, or the engine, is gone.
struct RunSnapshot {
  RunId id = 0;
  /// Changes with the specification. While it is the same, later snapshots only add frames.
  int revision = 0;
  std::shared_ptr<const RunSpec> spec;
  int first_frame = 0;
  int last_frame = 0;  ///< Included.
  /// The computed frames, from `first_frame` on without a gap. None is null.
  std::span<const std::shared_ptr<const FrameDigest>> frames;
  std::shared_ptr<const RunOutcome> outcome;  ///< Null until the run is finished.
  /// The result from before the last change, as far as it got, or null. It has an id of its own.
  std::shared_ptr<const RunSnapshot> ghost;
  std::shared_ptr<const void> storage;  ///< Keeps `frames` alive.

  /// The first frame that is not computed yet.
  int computed_end() const { return first_frame + static_cast<int>(frames.size()); }
  bool finished() const { return outcome != nullptr; }
  /// Null if `frame` is outside the computed range.
  const FrameDigest* digest(int frame) const;
  /// The pose as known at each frame that has one, with no hindsight.
  Trajectory trajectory() const;
  /// False if lengths are known only up to scale, so that comparing needs Sim(3).
  bool metric() const;
};

using RunSnapshots = std::vector<std::shared_ptr<const RunSnapshot>>;

}  // namespace slamscope
