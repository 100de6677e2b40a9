#include "core/simulation/painting/materials.h"
#include "core/simulation/worlds/world.h"

namespace slamscope {
namespace {

using Area = cv::Rect2d;

/// The strip of a road between two offsets to the left of the route.
Area strip(const Canvas& c, double right, double left) {
  return {0, kLeftRoadEdge - left, c.bounds().width, left - right};
}

void house_window(Canvas& c, const Area& area, double frame) {
  c.fill(area, frame);
  for (const Area& pane : cells(inset(area, 0.05), 0.65, 2)) {
    const Area glass = inset(pane, 0.05);
    c.fill(glass, c.any(25, 95));
    if (c.chance(0.55)) c.fill(part(glass, {0, 0, 1, c.any(0.15, 0.8)}), c.any(120, 235));
  }
  if (c.chance(0.3))
    c.fill(part(area, {c.any(-0.2, 0.2), 0.9, c.any(0.5, 1), 0.22}), c.any(30, 110));
}

void shop(Canvas& c, const Area& bay) {
  const double kind = c.any(0, 1);
  const double left = bay.x + c.any(0.2, 0.6);
  const double ground = bay.br().y;
  if (kind < 0.3) {
    door(c, {left + c.any(0, 1), ground - 2.2, 1.15, 2.2});
  } else if (kind < 0.7) {
    poster(c, {left, ground - 2.3, bay.width - c.any(0.8, 1.6), c.any(1.2, 1.9)});
  } else {
    house_window(c, {left, ground - 2.3, bay.width - c.any(0.8, 1.6), 1.5}, c.any(40, 230));
  }
  if (c.chance(0.75)) sign(c, {left, ground - c.any(3, 3.2), c.any(1.2, 2.2), 0.6});
}

bool is_upright(const Canvas& c) { return c.bounds().height < 1.2; }

}  // namespace

void paint_junction(Canvas& c) {
  c.fill(c.bounds(), 100);
  c.speckle(0.06, 1.3, 22);
  c.speckle(0.5, 0.3, 45);
  c.speckle(3, 0.11, 75);
}

void paint_road(Canvas& c) {
  paint_junction(c);
  for (const Area& pavement :
       {strip(c, kLeftKerb, kLeftRoadEdge), strip(c, kRightRoadEdge, kRightKerb)}) {
    c.fill(pavement, 105);
    for (const Area& slab : cells(pavement, 1.2, 1)) c.fill(inset(slab, 0.03), c.any(125, 180));
  }
  for (const Area& dash : cells(strip(c, kLaneWidth / 2 - 0.08, kLaneWidth / 2 + 0.08), 6, 1)) {
    c.fill(part(dash, {c.any(0, 0.15), 0, c.any(0.4, 0.6), 1}), c.any(200, 235));
  }
  for (int cover = 0; cover < 3; ++cover) {
    const cv::Point2d centre = c.any_point(inset(strip(c, kRightKerb, kLeftKerb), 1));
    c.plate({centre, cv::Size2d(c.any(0.5, 1), 0.6)}, c.any(50, 80), 0.07, 165);
  }
}

void paint_facade(Canvas& c) {
  constexpr double kShopHeight = 3.5;
  const Area all = c.bounds();
  const double plaster = c.any(105, 205);
  c.fill(all, plaster);
  c.speckle(0.15, 0.7, 20);
  c.speckle(1.5, 0.14, 55);
  c.fill({0, 0, all.width, 0.3}, plaster - 60);
  const double frame = c.chance(0.6) ? 230 : 55;
  const Area shape(0.25, 0.2, c.any(0.4, 0.55), c.any(0.45, 0.6));
  for (const Area& room :
       cells({0, 0.3, all.width, all.height - kShopHeight - 0.3}, c.any(2.4, 3.4), 3)) {
    if (c.chance(0.9)) house_window(c, part(room, shape), frame);
  }
  for (const Area& bay :
       cells({0, all.height - kShopHeight, all.width, kShopHeight}, c.any(3.2, 4.5), kShopHeight)) {
    shop(c, bay);
  }
}

void paint_car_body(Canvas& c) {
  const Area all = c.bounds();
  const double paint = c.any(70, 215);
  c.fill(all, paint);
  c.speckle(3, 0.08, 45);
  if (!is_upright(c)) return;
  c.fill(part(all, {0, 0.78, 1, 0.22}), 35);
  if (all.width < 2.5) {
    for (const double left : {0.04, 0.78})
      c.plate(part(all, {left, 0.12, 0.18, 0.22}), 240, 0.03, 40);
    sign(c, part(all, {0.33, 0.4, 0.34, 0.24}));
    return;
  }
  for (const Area& panel : cells(part(all, {0.28, 0.04, 0.44, 0.66}), 1, 1)) {
    c.plate(panel, paint + c.any(-12, 12), 0.02, paint - 55);
    c.fill(part(panel, {0.65, 0.15, 0.22, 0.1}), 30);
  }
  for (const double share : {0.17, 0.83}) {
    const cv::Point2d hub(share * all.width, all.height - 0.33);
    c.disc(hub, 0.33, 20);
    c.disc(hub, 0.17, 180);
  }
}

void paint_car_cabin(Canvas& c) {
  c.fill(c.bounds(), c.any(90, 200));
  if (!is_upright(c)) return;
  for (const Area& pane : cells(inset(c.bounds(), 0.04), 1.3, 1)) {
    const Area glass = inset(pane, 0.05);
    c.fill(glass, c.any(25, 60));
    c.fill(part(glass, {c.any(0.1, 0.65), 0.45, 0.2, 0.55}), c.any(80, 130));
  }
}

}  // namespace slamscope
