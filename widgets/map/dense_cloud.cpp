#include "widgets/map/dense_cloud.h"

#include "core/model/statistics.h"
#include "widgets/map/map_layers.h"

namespace slamscope {
namespace {

using Clouds = SharedTable<DenseReport::Cloud>;

/// Calls `visit` with the place and the point, for at most `most` points from all over the map.
template <typename Visit>
void sample(const Clouds& clouds, const Sim3& shown_from_run, std::size_t most,
            const Visit& visit) {
  const std::vector<int> ids = clouds.ids();
  std::size_t total = 0;
  for (const int id : ids) total += clouds[id].points->size();
  const std::size_t stride = 1 + total / most;
  for (const int id : ids) {
    const Placement placement(shown_from_run * clouds[id].world_from_camera);
    const std::vector<DenseReport::CloudPoint>& points = *clouds[id].points;
    for (std::size_t i = 0; i < points.size(); i += stride) {
      const QVector3D place = placement(points[i].position);
      if (is_drawable(place)) visit(place, points[i]);
    }
  }
}

}  // namespace

bool DenseCloud::update(const Clouds& clouds, const Sim3& shown_from_run, float most_uncertainty) {
  if (clouds.size() == clouds_.size() && clouds.changed_since(clouds_).empty() &&
      Placement(shown_from_run) == placement_ && most_uncertainty == most_uncertainty_ &&
      theme().mode == mode_) {
    return false;
  }
  clouds_ = clouds;
  placement_ = Placement(shown_from_run);
  most_uncertainty_ = most_uncertainty;
  mode_ = theme().mode;

  // More are looked at than are drawn, so that a strict threshold still leaves enough.
  std::vector<std::pair<QVector3D, int>> sure;
  sample(clouds, shown_from_run, 5 * kMostPoints,
         [&](QVector3D place, const DenseReport::CloudPoint& point) {
           if (point.doubt <= most_uncertainty) sure.emplace_back(place, point.grey);
         });
  // The greys keep clear of the background's.
  const int darkest = mode_ == ThemeMode::dark ? 64 : 0;
  const std::size_t count = std::min(sure.size(), kMostPoints);
  mesh_.clear();
  for (std::size_t i = 0; i < count; ++i) {
    const auto& [place, grey] = sure[i * sure.size() / count];
    const int level = darkest + 3 * grey / 4;
    add_point(mesh_, place, QColor(level, level, level), 1.4F);
  }
  return true;
}

std::vector<QVector3D> bulk_of(const DenseReport& report, const Sim3& shown_from_run) {
  std::array<std::vector<double>, 3> along;
  sample(report.clouds, shown_from_run, 3000, [&](QVector3D place, const DenseReport::CloudPoint&) {
    for (int axis = 0; auto& values : along) values.push_back(place[axis++]);
  });
  std::vector<QVector3D> corners;
  if (along[0].empty()) return corners;
  for (unsigned corner = 0; corner < 8; ++corner) {
    const auto end = [&](unsigned axis) {
      return static_cast<float>(quantile(along[axis], ((corner >> axis) & 1U) != 0 ? 0.9 : 0.1));
    };
    corners.emplace_back(end(0), end(1), end(2));
  }
  return corners;
}

}  // namespace slamscope
