#pragma once

#include "core/simulation/canvas.h"

namespace slamscope {

// What hangs on walls indoors and out. No two are alike.

void sign(Canvas& c, const cv::Rect2d& area);
/// A composition of squares, triangles and discs.
void poster(Canvas& c, const cv::Rect2d& area);
void door(Canvas& c, const cv::Rect2d& area);

}  // namespace slamscope
