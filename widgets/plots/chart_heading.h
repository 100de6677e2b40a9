#pragma once

#include <QRect>

#include "widgets/plots/chart.h"

class QPainter;

namespace slamscope {

int heading_height();

/// A chart's title, and the values of its curves at `time`. Without a time, only their labels.
void paint_heading(QPainter& painter, const Chart& chart, QRect area, std::optional<double> time);

/// A few words on a plate beside the pointer, kept within `bounds`.
void paint_read_out(QPainter& painter, const QString& text, QPointF pointer, const QRectF& bounds);

}  // namespace slamscope
