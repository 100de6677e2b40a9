#pragma once

#include <QString>

#include "core/model/estimator.h"
#include "core/model/mapping_report.h"
#include "widgets/workspace/selection.h"

namespace slamscope {

struct ShownRun;

/// The landmarks and keyframes of one moment, where the map shows them.
struct ShownMap {
  std::vector<Landmark> landmarks;
  SharedTable<KeyframeNode> keyframes;
  std::vector<std::pair<int, int>> loops;  ///< The keyframes that each joins.
  std::vector<int> optimised;  ///< In order, the keyframes of the optimisation on show, if any is.
  QString caption;             ///< Empty for the map as the report has it.
  bool direct =
      false;  ///< Its keyframes are linked by aligning their images, not by shared points.
};

/// The optimisation that `kind` stands for. Null if it is none, or if there has been none yet.
const Optimisation* optimisation_of(const MappingReport& mapping, MapMoment::Kind kind);

/// A moment that the report knows nothing of gives the report's own map.
ShownMap map_at(const FrameReport& report, MapMoment moment, const ShownRun& run);

/// After all optimisation. The run must be finished.
ShownMap final_map(const ShownRun& run, const std::vector<Nanoseconds>& frame_times);

}  // namespace slamscope
