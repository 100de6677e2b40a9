#include <cmath>

#include "core/simulation/painting/canvas.h"
#include "core/simulation/painting/paint.h"

namespace slamscope {
namespace {

using Point = cv::Point2d;

// Lengths are metres for a flight at 10 m.
constexpr double kSide = 6;
constexpr double kLargestRadius = kSide / 3;
constexpr double kTexelsPerMetre = 32;

/// Draws one thing, at a place and an angle of its own.
class Brush {
 public:
  Brush(Canvas& canvas, Point tile, Random random) : canvas_(&canvas), random_(random) {
    centre_ = tile + Point{any(0, kSide), any(0, kSide)};
    along_ = direction(any(0, 1));
  }

  void soil() { chip({}, any(0.4, 1) * kLargestRadius, any(95, 170)); }

  void object() {
    const double kind = any(0, 1);
    if (kind < 0.35) {
      bush();
    } else if (kind < 0.55) {
      hut();
    } else if (kind < 0.75) {
      bed();
    } else {
      rubble();
    }
  }

 private:
  static Point direction(double turns) {
    return {std::cos(turns * 360 * kDegree), std::sin(turns * 360 * kDegree)};
  }
  double any(double low, double high) { return random_.uniform(low, high); }
  Point any_within(double radius) {
    const double distance = radius * std::sqrt(any(0, 1));
    return distance * direction(any(0, 1));
  }
  Point placed(Point own) const {
    return centre_ + own.x * along_ + own.y * Point(-along_.y, along_.x);
  }

  void slab(const cv::Rect2d& own, double tone) {
    canvas_->polygon({placed(own.tl()), placed({own.br().x, own.y}), placed(own.br()),
                      placed({own.x, own.br().y})},
                     tone);
  }

  void chip(Point middle, double radius, double tone) {
    constexpr int kCorners = 5;
    std::vector<Point> corners;
    corners.reserve(kCorners);
    for (int i = 0; i < kCorners; ++i) {
      corners.push_back(placed(middle + radius * direction((i + any(0, 0.8)) / kCorners)));
    }
    canvas_->polygon(corners, tone);
  }

  void bush() {
    const double radius = any(0.35, 1);
    for (int leaf = 0; leaf < 22; ++leaf) {
      const Point middle = any_within(radius);
      const double size = radius * any(0.2, 0.5) * (leaf < 10 ? 1 : 0.5);
      chip(middle, size, leaf < 10 ? any(25, 60) : any(60, 130));
    }
  }

  void hut() {
    const Point half{any(0.45, 1.2), any(0.35, 0.8)};
    const cv::Rect2d roof(-half, half);
    slab(roof + Point(0.14, 0.14), 35);
    slab(roof, any(185, 240));
    slab(part(roof, {0, 0.5, 1, 0.5}), any(110, 170));
    for (int hatch = 0; hatch < 3; ++hatch) {
      const cv::Rect2d share{any(0.05, 0.75), any(0.05, 0.7), any(0.1, 0.2), any(0.12, 0.25)};
      slab(part(roof, share), any(30, 110));
    }
  }

  void bed() {
    const Point half{any(0.6, 1.4), any(0.4, 1)};
    const cv::Rect2d area(-half, half);
    slab(area, any(60, 100));
    for (const cv::Rect2d& plant : cells(area, any(0.3, 0.5), 0.4)) {
      const double size = any(0.04, 0.19);
      if (size > 0.08) chip((plant.tl() + plant.br()) / 2, size, any(130, 220));
    }
  }

  void rubble() {
    const double radius = any(0.5, 1.4);
    for (int stone = 0; stone < 9; ++stone) {
      const Point middle = any_within(radius);
      const double size = any(0.1, 0.3);
      chip(middle + Point(0.06, 0.06), size, 45);
      chip(middle, size, any(175, 245));
    }
  }

  Canvas* canvas_;
  Random random_;
  Point centre_;
  Point along_;
};

}  // namespace

cv::Mat paint_ground_tile(const std::function<Random(int right, int down)>& pattern) {
  Canvas canvas({kSide, kSide}, kTexelsPerMetre, pattern(0, 0));
  canvas.fill(canvas.bounds(), 130);
  // Every tile draws what it shares with its neighbours in the same order as they do.
  const auto layer = [&](std::uint64_t key, std::uint64_t count, void (Brush::*draw)()) {
    for (std::uint64_t i = 0; i < count; ++i) {
      for (const int down : {-1, 0, 1}) {
        for (const int right : {-1, 0, 1}) {
          Brush brush(canvas, kSide * Point(right, down),
                      pattern(right, down).stream(key).stream(i));
          (brush.*draw)();
        }
      }
    }
  };
  layer(0, 14, &Brush::soil);
  canvas.speckle(8, 0.09, 40);
  canvas.speckle(2.5, 0.2, 85);
  layer(1, 5, &Brush::object);
  return canvas.picture();
}

}  // namespace slamscope
