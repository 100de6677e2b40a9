#include "core/simulation/scene.h"

#include <algorithm>

#include <Eigen/Geometry>

namespace slamscope {
namespace {

Face face_of(const Box& box, int axis, double side, bool from_inside) {
  const Mat3 half_edges = box.axes * box.half_size.asDiagonal();
  const Vec3 normal = (from_inside ? -side : side) * box.axes.col(axis);
  const Vec3 down = -half_edges.col(axis == 2 ? 1 : 2);
  Vec3 right = half_edges.col(axis == 0 ? 1 : 0);
  if (down.cross(right).dot(normal) < 0) right = -right;  // Lettering must not be mirrored.
  Material material = box.material;
  if (from_inside && axis == 2) material = side < 0 ? Material::floor : Material::ceiling;
  return {box.centre + side * half_edges.col(axis) - right - down, 2 * right, 2 * down, material};
}

/// Where a ray enters and leaves a box, by the slab method. It misses if it leaves first.
std::pair<double, double> crossing(const Box& box, const Vec3& origin, const Vec3& direction) {
  constexpr double kTiny = 1e-100;  // Keeps a ray that is parallel to a side finite.
  const Eigen::Array3d inverse = ((box.axes.transpose() * direction).array() + kTiny).inverse();
  const Eigen::Array3d middle = (box.axes.transpose() * (box.centre - origin)).array() * inverse;
  const Eigen::Array3d half = box.half_size.array() * inverse.abs();
  return {(middle - half).maxCoeff(), (middle + half).minCoeff()};
}

}  // namespace

Vec3 Face::normal() const { return down.cross(right); }

Scene::Scene(std::vector<Box> boxes) : boxes_(std::move(boxes)) {
  for (std::size_t i = 0; i < boxes_.size(); ++i) {
    for (int axis = 0; axis < 3; ++axis) {
      for (const double side : {-1, 1}) faces_.push_back(face_of(boxes_[i], axis, side, i == 0));
    }
  }
}

double Scene::cast(const Vec3& origin, const Vec3& direction) const {
  double nearest = crossing(boxes_[0], origin, direction).second;
  for (std::size_t i = 1; i < boxes_.size(); ++i) {
    const auto [enter, leave] = crossing(boxes_[i], origin, direction);
    if (enter > 0 && enter < leave) nearest = std::min(nearest, enter);
  }
  return nearest;
}

std::vector<Vec3> Scene::scatter(int count, Random random) const {
  std::vector<double> area_so_far;
  area_so_far.reserve(faces_.size());
  for (double area = 0; const Face& face : faces_) {
    area_so_far.push_back(area += face.normal().norm());
  }
  std::vector<Vec3> points(static_cast<std::size_t>(count));
  for (Vec3& point : points) {
    const auto drawn = std::ranges::lower_bound(area_so_far, random.uniform(0, area_so_far.back()));
    const Face& face = faces_[static_cast<std::size_t>(drawn - area_so_far.begin())];
    point = face.corner + random.uniform() * face.right;
    point += random.uniform() * face.down;
  }
  return points;
}

}  // namespace slamscope
