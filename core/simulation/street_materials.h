#pragma once

#include "core/simulation/canvas.h"

namespace slamscope {

/// The canvas has the road's direction along x and its left edge at the top.
void paint_road(Canvas& c);
void paint_junction(Canvas& c);
void paint_facade(Canvas& c);
void paint_car_body(Canvas& c);
void paint_car_cabin(Canvas& c);

}  // namespace slamscope
