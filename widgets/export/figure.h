#pragma once

#include <QByteArray>

// A plot as a figure for paper: as zoomed, on white, with a legend and without the cursor.

namespace slamscope {

class TimePlot;

QByteArray figure_pdf(const TimePlot& plot);
QByteArray figure_png(const TimePlot& plot);

}  // namespace slamscope
