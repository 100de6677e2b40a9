#pragma once

#include "core/simulation/painting/canvas.h"
#include "core/simulation/worlds/scene.h"

namespace slamscope {

/// Covers the canvas with a pattern of the material that occurs nowhere else, before lighting.
void paint_material(Canvas& canvas, Material material);

// What hangs on walls indoors and out. No two are alike.

void sign(Canvas& c, const cv::Rect2d& area);
/// A composition of squares, triangles and discs.
void poster(Canvas& c, const cv::Rect2d& area);
void door(Canvas& c, const cv::Rect2d& area);

/// The canvas has the road's direction along x and its left edge at the top.
void paint_road(Canvas& c);
void paint_junction(Canvas& c);
void paint_facade(Canvas& c);
void paint_car_body(Canvas& c);
void paint_car_cabin(Canvas& c);

}  // namespace slamscope
