#pragma once

#include <QRect>

#include "widgets/plots/chart.h"

class QPainter;

namespace slamscope {

inline constexpr int kHeadingHeight = 19;

/// A chart's title, and the values of its curves at `time`.
void paint_heading(QPainter& painter, const Chart& chart, QRect area, double time);

/// A few words on a plate beside the pointer, kept within `bounds`.
void paint_read_out(QPainter& painter, const QString& text, QPointF pointer, const QRectF& bounds);

}  // namespace slamscope
