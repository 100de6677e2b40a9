#include "core/simulation/painting/materials.h"

#include <algorithm>

namespace slamscope {
namespace {

using Area = cv::Rect2d;
using Point = cv::Point2d;

void notice_board(Canvas& c, const Area& area) {
  c.plate(area, c.any(70, 110), 0.04, 205);
  for (const Area& cell : cells(inset(area, 0.08), 0.42, 0.52)) {
    const Area sheet =
        part(cell, {c.any(0, 0.25), c.any(0, 0.25), c.any(0.55, 0.75), c.any(0.5, 0.75)});
    c.fill(sheet, c.any(190, 245));
    for (const Area& row : cells(inset(sheet, 0.04), 1, 0.06)) {
      c.fill(part(row, {0, 0.2, c.any(0.3, 1), 0.35}), c.any(70, 140));
    }
  }
}

void shelves(Canvas& c, const Area& area) {
  c.fill(area, 150);
  for (const Area& shelf : cells(area, area.width, 0.5)) {
    const Area space = inset(shelf, 0.035);
    c.fill(space, 38);
    for (const Area& slot : cells(space, c.any(0.22, 0.45), 1)) {
      const double height = c.any(0.35, 0.9);
      const Area carton = part(slot, {c.any(0, 0.15), 1 - height, c.any(0.55, 0.85), height});
      c.fill(carton, c.any(90, 215));
      c.fill(part(carton, {c.any(0.1, 0.5), c.any(0.15, 0.5), 0.4, 0.25}), c.any(30, 250));
    }
  }
}

void window(Canvas& c, const Area& area) {
  c.fill(area, 45);
  for (const Area& pane : cells(inset(area, 0.03), c.any(0.35, 0.6), c.any(0.35, 0.6))) {
    c.fill(inset(pane, 0.025), c.chance(0.15) ? c.any(110, 170) : c.any(220, 255));
  }
}

void hazard_stripes(Canvas& c, const Area& area) {
  c.fill(area, 220);
  for (const Area& cell : cells(area, c.any(0.22, 0.34), area.height)) {
    const Point half(cell.width / 2, 0);
    c.polygon({cell.tl(), cell.tl() + half, cell.br(), cell.br() - half}, 40);
  }
}

void wall(Canvas& c) {
  const Area all = c.bounds();
  const double ground = all.height;
  c.fill(all, 140);
  for (int course = 0; const Area& row : cells(all, all.width, 0.25)) {
    const double shift = course++ % 2 * 0.3;
    for (const Area& block : cells(row - Point(shift, 0) + cv::Size2d(0.6, 0), 0.6, 1)) {
      c.fill(inset(block, 0.007), (row.y > ground - 1.1 ? 122 : 178) + c.any(-13, 13));
    }
  }
  c.speckle(5, 0.05, 40);
  c.fill({0, ground - 0.15, all.width, 0.15}, 60);
  for (const Area& bay : cells(all, 2.6, ground)) {
    const auto hung = [&](double top, double width, double height) {
      return Area(bay.x + c.any(0.15, bay.width - width - 0.15), ground - top, width, height);
    };
    if (c.chance(0.8)) window(c, {bay.x + 0.4, 0.45, bay.width - 0.8, c.any(0.9, 1.2)});
    sign(c, hung(c.any(3.05, 3.2), c.any(0.6, 0.9), 0.38));
    const double kind = c.any(0, 1);
    const double width = c.any(1.3, 2);
    if (kind < 0.4) {
      poster(c, hung(2.55, width, c.any(1.1, 1.6)));
    } else if (kind < 0.6) {
      notice_board(c, hung(2.4, width, 1.2));
    } else if (kind < 0.85) {
      shelves(c, hung(2.5, width, 2.5));
    } else {
      door(c, hung(2.2, 1.1, 2.2));
    }
  }
}

void hall_floor(Canvas& c) {
  c.fill(c.bounds(), 85);
  for (const Area& slab : cells(c.bounds(), 1.2, 1.2)) {
    c.fill(inset(slab, 0.01), c.any(118, 152));
    const Area spot = part(slab, {c.any(0.1, 0.3), c.any(0.1, 0.4), 0.6, c.any(0.35, 0.5)});
    if (c.chance(0.08)) {
      c.text(spot, c.any_code(), 225);
    } else if (c.chance(0.06)) {
      c.fill(spot, 170);
      for (const Area& slot : cells(inset(spot, 0.03), c.any(0.1, 0.2), 0.2)) {
        c.fill(inset(slot, 0.025), 35);
      }
    }
  }
  const Area lane = inset(c.bounds(), 3.6);
  for (const Area& side :
       {Area(lane.x, lane.y, lane.width, 0.12), Area(lane.x, lane.br().y, lane.width, 0.12),
        Area(lane.x, lane.y, 0.12, lane.height), Area(lane.br().x, lane.y, 0.12, lane.height)}) {
    for (const Area& dash : cells(side, 0.6, 0.6)) {
      if (c.chance(0.7)) c.fill(dash, c.any(200, 230));
    }
  }
  c.speckle(0.6, 0.13, 35);
  c.speckle(14, 0.04, 55);
}

void ceiling(Canvas& c) {
  c.fill(c.bounds(), 55);
  for (const Area& bay : cells(c.bounds(), 3, 3)) {
    for (const Area& panel : cells(inset(bay, 0.12), 0.7, 1.4)) {
      c.fill(inset(panel, 0.015), c.any(105, 140));
    }
    c.plate(part(bay, {c.any(0.15, 0.4), c.any(0.2, 0.7), 0.45, 0.14}), 255, 0.04, 70);
  }
}

void pillar(Canvas& c) {
  const Area all = c.bounds();
  c.fill(all, 120);
  for (const Area& lift : cells(all, 1, c.any(0.7, 1.1)))
    c.fill(inset(lift, 0.008), c.any(185, 210));
  c.speckle(16, 0.035, 70);
  hazard_stripes(c, {0, all.height - 0.75, all.width, 0.45});
  sign(c, {0.06, all.height - c.any(1.9, 2.6), all.width - 0.12, 0.28});
}

void crate(Canvas& c) {
  const Area all = c.bounds();
  const double wood = c.any(125, 200);
  c.fill(all, wood - 75);
  for (const Area& plank : cells(all, all.width, c.any(0.12, 0.2))) {
    c.fill(inset(plank, 0.005), wood + c.any(-18, 18));
  }
  c.speckle(22, 0.022, 60);
  if (c.chance(0.35)) {
    c.line(all.tl(), all.br(), 0.11, wood - 70);
    c.line(all.tl(), all.br(), 0.08, wood + 18);
  } else {
    c.text(part(all, {c.any(0.14, 0.26), c.any(0.16, 0.3), 0.6, 0.28}), c.any_code(), 35);
  }
  const Area label = part(all, {c.any(0.15, 0.55), c.any(0.6, 0.68), 0.28, 0.17});
  c.fill(label, 240);
  for (const Area& bar : cells(inset(label, 0.02), 0.025, 1)) {
    if (c.chance(0.5)) c.fill(bar, 40);
  }
  for (const Area& batten :
       {Area(0, 0, 0.1, 1), Area(0.9, 0, 0.1, 1), Area(0, 0, 1, 0.1), Area(0, 0.9, 1, 0.1)}) {
    c.plate(part(all, batten), wood + c.any(10, 30), 0.008, wood - 70);
  }
}

void cabinet(Canvas& c) {
  const double steel = c.any(80, 190);
  c.fill(c.bounds(), 40);
  for (const Area& panel : cells(inset(c.bounds(), 0.02), 0.6, c.any(0.5, 1))) {
    c.fill(inset(panel, 0.012), steel + c.any(-10, 10));
    sign(c, part(panel, {c.any(0.1, 0.35), 0.1, 0.55, 0.18 / panel.height}));
    for (const Area& slot : cells(part(panel, {0.12, 0.55, 0.76, 0.32}), c.any(0.1, 0.5), 0.09)) {
      if (c.chance(0.7)) c.fill(inset(slot, 0.022), c.chance(0.75) ? 30 : 245);
    }
  }
}

}  // namespace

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

void paint_material(Canvas& canvas, Material material) {
  switch (material) {
    case Material::floor:
      return hall_floor(canvas);
    case Material::ceiling:
      return ceiling(canvas);
    case Material::wall:
      return wall(canvas);
    case Material::pillar:
      return pillar(canvas);
    case Material::crate:
      return crate(canvas);
    case Material::cabinet:
      return cabinet(canvas);
    case Material::sky:
      return canvas.fill(canvas.bounds(), 225);
    case Material::earth:
      return canvas.fill(canvas.bounds(), 110);
    case Material::road:
      return paint_road(canvas);
    case Material::junction:
      return paint_junction(canvas);
    case Material::facade:
      return paint_facade(canvas);
    case Material::car_body:
      return paint_car_body(canvas);
    case Material::car_cabin:
      return paint_car_cabin(canvas);
  }
}

}  // namespace slamscope
