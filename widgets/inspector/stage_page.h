#pragma once

#include <QStringList>
#include <optional>
#include <vector>

#include "core/model/frame_stage.h"

namespace slamscope {

struct FrameReport;

struct StageRow {
  QString label;
  QString symbol;  ///< To be typeset.
  QString value;   ///< With its unit.
  QString help;

  bool operator==(const StageRow&) const = default;
};

/// Each of its parts may be empty.
struct StageSection {
  QString heading;
  QString aside;  ///< Beside the heading.
  QString text;
  QStringList equations;  ///< To be typeset.
  QString note;           ///< Something unusual.
  std::vector<StageRow> rows;

  bool operator==(const StageSection&) const = default;
};

using StagePage = std::vector<StageSection>;

/// "Prediction".
QString title_of(FrameStage stage);

/// What there is to say about one stage of a report that has stages, and about one feature in it.
/// Without a stage, it is a line or two about each.
StagePage stage_page(const FrameReport& report, std::optional<FrameStage> stage,
                     std::optional<int> feature);

}  // namespace slamscope
