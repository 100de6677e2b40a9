#pragma once

#include <QRect>

#include "widgets/plots/chart.h"

class QPainter;

namespace slamscope {

int heading_height();

/// For a heading without values, in which every label has room.
int heading_height(const Chart& chart, int width);

/// A chart's title, and the values of its curves at `time`. Without a time, only their labels,
/// in as many lines as `area` holds. What there is no room for is counted.
void paint_heading(QPainter& painter, const Chart& chart, QRect area, std::optional<double> time);

/// A tooltip with all that the heading may have had to leave out.
QString describe_chart(const Chart& chart, double time);

/// A few words on a plate beside the pointer, kept within `bounds`.
void paint_read_out(QPainter& painter, const QString& text, QPointF pointer, const QRectF& bounds);

}  // namespace slamscope
