#pragma once

#include <QColor>
#include <QString>

#include "core/playback/playback_controller.h"

namespace slamscope {

class Workspace;

/// Consecutive frames in one tracking state.
struct Stretch {
  FrameRange frames;
  TrackingState state = TrackingState::starting;
};

/// What has been computed of one run.
struct Lane {
  QString name;
  QColor color;
  std::vector<Stretch> stretches;
};

struct TimelineMark {
  int frame = 0;
  Severity severity = Severity::info;
  QString title;
  QString cause;
};

/// A parameter's new value in one run.
struct ChangeMark {
  RunId run = 0;
  ParameterChange change;
  QColor color;
  QString text;
};

/// One fault, however many runs have it.
struct FaultBand {
  Fault fault;
  FrameRange frames;
  QString runs;  ///< Empty for a fault of the scenario itself, which cannot be edited.
};

/// All that the timeline shows of the visible runs.
struct TimelineContent {
  int last_frame = 0;
  std::vector<Lane> lanes;
  std::vector<TimelineMark> marks;
  std::vector<ChangeMark> changes;
  std::vector<FaultBand> faults;
  std::vector<FrameRange> blind;     ///< Where the current run is coasting or lost.
  std::vector<TimelineEvent> stops;  ///< What the keys for the previous and next event go to.
};

TimelineContent timeline_content(const Workspace& workspace);

}  // namespace slamscope
