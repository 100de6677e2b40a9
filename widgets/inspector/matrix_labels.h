#pragma once

#include <QTransform>

#include "widgets/inspector/state_entries.h"

class QPainter;

namespace slamscope {

/// Names the rows to the left of `area`: each entry if there is room, otherwise as many blocks as
/// fit. The selected landmark is always named.
void paint_row_labels(QPainter& painter, const std::vector<StateEntry>& entries,
                      const QTransform& view_from_matrix, const QRect& area,
                      std::optional<FeatureId> selected);

/// The colour bar, and the colours of cells that have no correlation, in one row.
void paint_color_scale(QPainter& painter, const QRect& area);

}  // namespace slamscope
