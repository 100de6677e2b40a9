#include <algorithm>
#include <cmath>
#include <set>

#include "core/simulation/painting/paint.h"
#include "core/simulation/worlds/world.h"

namespace slamscope {
namespace {

/// Column and row. Tile (0, 0) has its middle at the origin.
using Tile = std::array<int, 2>;

/// Tiles on each side of a patch's middle one. A patch is three times as wide as the flight is
/// high.
constexpr int kPatchReach = 2;
/// Tiles on each side of the path.
constexpr int kMargin = 3;

/// Says which pattern each tile has and how high each edge is. Tiles of different copies that
/// correspond get the same answers.
class Layout {
 public:
  explicit Layout(Random random) : random_(random) {}

  /// Unless it would overlap another.
  void add_copy(const Tile& middle) {
    if (std::ranges::none_of(
            copies_, [&](const Tile& other) { return apart(other, middle) <= 2 * kPatchReach; })) {
      copies_.push_back(middle);
    }
  }

  Random pattern(Tile tile) const {
    const auto copy = std::ranges::find_if(
        copies_, [&](const Tile& middle) { return apart(middle, tile) <= kPatchReach; });
    const bool copied = copy != copies_.end();
    if (copied) tile = {tile[0] - (*copy)[0], tile[1] - (*copy)[1]};
    return at(at(random_.stream(copied ? 1 : 0), tile[0]), tile[1]);
  }

  /// In [−1, 1], for the edge before this column (axis 0) or row (axis 1). The ground's height is
  /// the sum of the two, which makes every tile flat.
  double rise(std::size_t axis, int edge) const {
    for (const Tile& middle : copies_) {
      const int own = edge - middle[axis];
      if (own >= -kPatchReach && own <= kPatchReach + 1)
        return at(random_.stream(4 + axis), own).uniform(-1, 1);
    }
    return at(random_.stream(2 + axis), edge).uniform(-1, 1);
  }

 private:
  static int apart(const Tile& a, const Tile& b) {
    return std::max(std::abs(a[0] - b[0]), std::abs(a[1] - b[1]));
  }
  static Random at(const Random& random, int index) {
    return random.stream(static_cast<std::uint32_t>(index));
  }

  Random random_;
  std::vector<Tile> copies_;
};

}  // namespace

World build_ground(std::span<const Vec3> path, double height, const GroundPlan& plan,
                   Random random) {
  const double side = 0.6 * std::max(height, 5.0);
  const auto tile_under = [&](const Vec3& point) {
    return Tile{cvRound(point.x() / side), cvRound(point.y() / side)};
  };
  Layout layout(random);
  for (int i = 0; i < plan.copies; ++i) {
    const double share = (i + 0.5) / plan.copies;
    layout.add_copy(
        tile_under(path[static_cast<std::size_t>(share * static_cast<double>(path.size()))]));
  }
  std::set<Tile> near;
  for (const Vec3& point : path) {
    const auto [column, row] = tile_under(point);
    for (int x = -kMargin; x <= kMargin; ++x) {
      for (int y = -kMargin; y <= kMargin; ++y) near.insert({column + x, row + y});
    }
  }

  const auto corner = [&](int column, int row) {
    return Vec3((column - 0.5) * side, (row - 0.5) * side,
                plan.relief * (layout.rise(0, column) + layout.rise(1, row)) / 2);
  };
  std::vector<Face> faces;
  faces.reserve(near.size());
  for (const auto& [column, row] : near) {
    const Vec3 top_left = corner(column, row + 1);
    faces.push_back({top_left, corner(column + 1, row + 1) - top_left,
                     corner(column, row) - top_left, Material::earth});
  }
  const auto paint = [layout, tiles = std::vector(near.begin(), near.end())](
                         const Scene& scene, std::size_t face, Random chance) {
    if (face >= tiles.size()) return paint_face(scene, face, chance);
    return paint_ground_tile([&](int right, int down) {
      return layout.pattern({tiles[face][0] + right, tiles[face][1] - down});
    });
  };
  return {Scene(std::move(faces), -plan.relief - 0.1, {}), paint};
}

}  // namespace slamscope
