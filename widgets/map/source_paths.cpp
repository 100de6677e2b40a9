#include "widgets/map/source_paths.h"

#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

QString switch_of(const FusionReport::Path& source) { return capitalised(to_qt(source.name)); }

QColor source_color(std::size_t index) {
  const std::array colors{theme().good, theme().warning, theme().failure};
  return colors.at(index % colors.size());
}

Path path_of(const FusionReport::Path& source, const Placement& placement) {
  std::vector<QVector3D> places;
  source.positions.walk_back([&](const Vec3f& position) {
    places.push_back(placement(position));
    return true;
  });
  std::ranges::reverse(places);
  Path path;
  for (bool gap = true; const QVector3D& place : places) {
    if (is_drawable(place)) path.push_back({.place = place, .after_gap = gap});
    gap = !is_drawable(place);
  }
  return thinned(path);
}

/// The lowest and the highest corner of a box around `start` and `extent`.
std::pair<QVector3D, QVector3D> box_around(QVector3D start, const std::vector<QVector3D>& extent) {
  QVector3D low = start;
  QVector3D high = start;
  for (const QVector3D& point : extent) {
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], point[axis]);
      high[axis] = std::max(high[axis], point[axis]);
    }
  }
  return {low, high};
}

/// The last place of a path that starts in a box, before it gets far from it.
QVector3D last_near(const Path& path, QVector3D low, QVector3D high) {
  const float margin = 0.12F * (high - low).length();
  const auto far = std::ranges::find_if(path, [&](const Waypoint& point) {
    return std::ranges::any_of(std::array{0, 1, 2}, [&](int axis) {
      return point.place[axis] < low[axis] - margin || point.place[axis] > high[axis] + margin;
    });
  });
  return std::prev(far)->place;
}

}  // namespace

std::vector<LegendEntry> source_legend(const FusionReport& fusion) {
  std::vector<LegendEntry> entries;
  entries.reserve(fusion.paths.size());
  for (const FusionReport::Path& source : fusion.paths) {
    entries.push_back(
        {switch_of(source),
         Glyph::dashes,
         source_color(entries.size()),
         {},
         "What this source would give alone, up to the cursor. The view is not fitted to it."});
  }
  return entries;
}

std::vector<MapLabel> add_source_paths(Mesh& lines, const FusionReport& fusion,
                                       const Placement& placement,
                                       const std::vector<QVector3D>& extent,
                                       const Legend& switches) {
  std::vector<MapLabel> labels;
  for (std::size_t i = 0; i < fusion.paths.size(); ++i) {
    if (!switches.is_on(switch_of(fusion.paths[i]))) continue;
    const Path path = path_of(fusion.paths[i], placement);
    if (path.empty()) continue;
    const auto [low, high] = box_around(path.front().place, extent);
    // In dashes, since it may lie on the fused path.
    const float dash = 0.012F * std::max(1.0F, (high - low).length());
    add_path(lines, dashed(path, dash), 0, source_color(i), 1.5F);
    const QVector3D place = last_near(path, low, high);
    labels.push_back({to_qt(fusion.paths[i].name), source_color(i), place, place});
  }
  return labels;
}

}  // namespace slamscope
