#pragma once

#include <QByteArray>

// A plot as a figure for paper: as zoomed, on white, with a legend and without the cursor.

class QWidget;

namespace slamscope {

class TimePlot;

/// `beside`, unless null, is a view to put to its right. In a PDF that one is a picture.
QByteArray figure_pdf(const TimePlot& plot, QWidget* beside);
QByteArray figure_png(const TimePlot& plot, QWidget* beside);

}  // namespace slamscope
