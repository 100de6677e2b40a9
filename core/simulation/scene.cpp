#include "core/simulation/scene.h"

#include <algorithm>
#include <cmath>
#include <limits>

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
std::pair<Hit, Hit> crossing(const Box& box, const Vec3& origin, const Vec3& direction) {
  const Vec3 to_centre = box.axes.transpose() * (box.centre - origin);
  const Vec3 along = box.axes.transpose() * direction;
  Hit enter{.distance = -std::numeric_limits<double>::infinity()};
  Hit leave{.distance = std::numeric_limits<double>::infinity()};
  for (int axis = 0; axis < 3; ++axis) {
    const double inverse = 1 / along[axis];
    const double half = std::copysign(box.half_size[axis], inverse);
    const int far_side = inverse > 0 ? 1 : 0;
    const double near = (to_centre[axis] - half) * inverse;
    const double far = (to_centre[axis] + half) * inverse;
    if (near > enter.distance) enter = {2 * axis + 1 - far_side, near};
    if (far < leave.distance) leave = {2 * axis + far_side, far};
  }
  return {enter, leave};
}

}  // namespace

Vec3 Face::normal() const { return down.cross(right); }

Scene::Scene(std::vector<Box> boxes) : boxes_(std::move(boxes)) {
  for (std::size_t i = 0; i < boxes_.size(); ++i) {
    if (i > 0) solids_.push_back(i);
    for (int axis = 0; axis < 3; ++axis) {
      for (const double side : {-1, 1}) faces_.push_back(face_of(boxes_[i], axis, side, i == 0));
    }
  }
}

Hit Scene::cast(const Vec3& origin, const Vec3& direction) const {
  return cast(origin, direction, solids_);
}

Hit Scene::cast(const Vec3& origin, const Vec3& direction,
                std::span<const std::size_t> solids) const {
  Hit nearest = crossing(boxes_[0], origin, direction).second;
  for (const std::size_t i : solids) {
    const auto [enter, leave] = crossing(boxes_[i], origin, direction);
    if (enter.distance > 0 && enter.distance < std::min(leave.distance, nearest.distance)) {
      nearest = {6 * static_cast<int>(i) + enter.face, enter.distance};
    }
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
