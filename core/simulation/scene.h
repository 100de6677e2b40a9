#pragma once

#include <vector>

#include "core/geometry/matrix.h"
#include "core/model/random.h"

namespace slamscope {

enum class Material { floor, ceiling, wall, pillar, crate, cabinet };

/// An upright box.
struct Box {
  Vec3 centre = Vec3::Zero();
  Vec3 half_size = Vec3::Ones();
  Mat3 axes = Mat3::Identity();  ///< Its own x, y and z, as columns.
  Material material = Material::crate;
};

/// One side of a box: the points corner + u · right + v · down for u and v in [0, 1].
struct Face {
  Vec3 corner;
  Vec3 right;
  Vec3 down;
  Material material;

  /// Towards the side that is seen. Its length is the area.
  Vec3 normal() const;
};

/// The geometry of a world: boxes inside a room.
class Scene {
 public:
  /// The first box is the room, which is seen from inside.
  explicit Scene(std::vector<Box> boxes);

  const std::vector<Box>& boxes() const { return boxes_; }
  /// Six for each box, in the boxes' order.
  const std::vector<Face>& faces() const { return faces_; }

  /// How far, in lengths of `direction`, a ray from inside the room goes until it meets a surface.
  double cast(const Vec3& origin, const Vec3& direction) const;

  /// Points spread evenly over all surfaces.
  std::vector<Vec3> scatter(int count, Random random) const;

 private:
  std::vector<Box> boxes_;
  std::vector<Face> faces_;
};

}  // namespace slamscope
