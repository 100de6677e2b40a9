#include <algorithm>
#include <cmath>

#include "core/geometry/so3.h"
#include "core/simulation/worlds/world.h"

namespace slamscope {
namespace {

constexpr double kWallDistance = 5;
constexpr double kHeadroom = 3.2;
constexpr double kPathClearance = 1.2;
/// Bounds the work for a path of any length.
constexpr int kMostOfAKind = 40;

class HallBuilder {
 public:
  HallBuilder(std::span<const Vec3> path, Random random) : path_(path), random_(random) {
    Eigen::AlignedBox3d bounds;
    for (const Vec3& point : path) bounds.extend(point);
    Box room{bounds.center(), bounds.sizes() / 2 + Vec3::Constant(kWallDistance)};
    room.centre.z() = room.half_size.z() = (bounds.max().z() + kHeadroom) / 2;
    room.material = Material::wall;
    boxes_.push_back(room);
  }

  Scene build() && {
    const Vec3 size = 2 * boxes_[0].half_size;
    add_pillars();
    for (int i = how_many(size.x() + size.y(), 4); i > 0; --i) add_cabinet();
    for (int i = how_many(size.x() * size.y(), 8); i > 0; --i) add_crates();
    return Scene(std::move(boxes_));
  }

 private:
  static int how_many(double extent, double each) {
    return static_cast<int>(std::clamp<double>(extent / each, 1, kMostOfAKind));
  }

  /// Stands `box` on the floor, at `spot` in [−1, 1]² of the room, if there is space.
  bool place(Box box, const Vec2& spot) {
    const Box& room = boxes_[0];
    const Vec3 free = room.half_size - box.axes.cwiseAbs() * box.half_size;
    box.centre << room.centre.head<2>() + spot.cwiseProduct(free.head<2>()), box.half_size.z();
    const auto gap_to = [&](const Vec3& point) {
      return (point - box.centre).head<2>().norm() - box.half_size.head<2>().norm();
    };
    const auto on_path = [&](const Vec3& point) { return gap_to(point) < kPathClearance; };
    const auto touches = [&](const Box& b) {
      return gap_to(b.centre) < b.half_size.head<2>().norm();
    };
    if (std::ranges::any_of(path_, on_path) ||
        std::any_of(boxes_.begin() + 1, boxes_.end(), touches)) {
      return false;
    }
    boxes_.push_back(box);
    return true;
  }

  void add_pillars() {
    const Vec3 half = boxes_[0].half_size;
    const int count = how_many(2 * half.x(), 4);
    for (int i = 0; i < count; ++i) {
      for (const double side : {-1, 1}) {
        place({.half_size = {0.28, 0.28, half.z()}, .material = Material::pillar},
              {(2 * i + 1.0) / count - 1, side * (1 - 2.2 / half.y())});
      }
    }
  }

  void add_cabinet() {
    const int wall = random_.index(4);
    const So3 facing = So3::about_z(wall * 90 * kDegree);
    const Vec3 half{0.3, random_.uniform(0.5, 0.9), random_.uniform(0.8, 1.15)};
    place({.half_size = half, .axes = facing.matrix(), .material = Material::cabinet},
          (facing * Vec3(1, random_.uniform(-1, 1), 0)).head<2>());
  }

  void add_crates() {
    const auto any_turn = [&] { return So3::about_z(random_.uniform(-0.5, 0.5)).matrix(); };
    const Vec3 half{random_.uniform(0.4, 0.7), random_.uniform(0.4, 0.6),
                    random_.uniform(0.35, 0.6)};
    const Box bottom{.half_size = half, .axes = any_turn()};
    if (!place(bottom, Vec2{random_.uniform(-1, 1), random_.uniform(-1, 1)})) return;
    for (int more = random_.index(3); more > 0; --more) {
      Box next = boxes_.back();
      next.centre.z() += next.half_size.z();
      next.half_size *= random_.uniform(0.65, 0.85);
      next.centre.z() += next.half_size.z();
      next.axes = any_turn();
      boxes_.push_back(next);
    }
  }

  std::span<const Vec3> path_;
  Random random_;
  std::vector<Box> boxes_;
};

}  // namespace

Scene build_hall(std::span<const Vec3> path, Random random) {
  return HallBuilder(path, random).build();
}

}  // namespace slamscope
