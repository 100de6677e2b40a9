#include "core/simulation/motifs.h"

#include <algorithm>

namespace slamscope {

void sign(Canvas& c, const cv::Rect2d& area) {
  const bool dark = c.chance(0.5);
  c.plate(area, dark ? 45 : 230, 0.025, dark ? 215 : 50);
  c.text(inset(area, 0.2 * area.height), c.any_code(), dark ? 235 : 30);
}

void poster(Canvas& c, const cv::Rect2d& area) {
  c.plate(area, 232, 0.035, 35);
  const double side = c.any(0.25, 0.45);
  for (const cv::Rect2d& cell : cells(inset(area, 0.1), side, side)) {
    const double ground = c.any(35, 235);
    const double figure = ground + (ground > 135 ? -1 : 1) * c.any(60, 110);
    c.fill(cell, ground);
    std::vector<cv::Point2d> corners{
        cell.tl(), {cell.br().x, cell.y}, cell.br(), {cell.x, cell.br().y}};
    corners.erase(corners.begin() + static_cast<int>(c.any(0, 4)));
    if (c.chance(0.55)) {
      c.polygon(corners, figure);
    } else if (c.chance(0.5)) {
      c.disc((cell.tl() + cell.br()) / 2, c.any(0.2, 0.4) * std::min(cell.width, cell.height),
             figure);
    }
  }
}

void door(Canvas& c, const cv::Rect2d& area) {
  c.plate(area, c.any(75, 120), 0.07, 45);
  c.plate(part(area, {0.22, 0.12, 0.56, 0.25}), 215, 0.025, 35);
  c.text(part(area, {0.25, 0.42, 0.5, 0.1}), c.any_code(), 235);
  c.fill(part(area, {0.72, 0.56, 0.15, 0.02}), 230);
  c.fill(part(area, {0.1, 0.86, 0.8, 0.1}), 170);
}

}  // namespace slamscope
