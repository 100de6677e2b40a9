#pragma once

#include <optional>

#include "core/model/rig.h"

namespace slamscope {

/// A landmark as a ray and the inverse of a distance along it (Civera and others; Kobzili and
/// others, eqs. 1 to 3). The angles are in the frame of the camera that first saw it, which keeps
/// them far from their singularity whichever way that camera looked.
struct InverseDepthPoint {
  Vec3 anchor = Vec3::Zero();  ///< That camera's centre, in the world.
  Vec3 ray = Vec3::Zero();     ///< Azimuth θ, elevation φ, inverse depth ρ.
  So3 world_from_anchor;       ///< Defines the angles. It is a constant, not an estimate.

  double inverse_depth() const { return ray.z(); }
  /// The unit vector m(θ, φ), in the world.
  Vec3 direction(Mat<3, 2>* d_angles = nullptr) const;
  /// How θ and φ answer a small change of the direction.
  Mat<2, 3> angles_by_direction() const;
  /// Eq. 2, for ρ > 0. Its derivative by the anchor is the identity.
  Vec3 position(Mat3* d_ray = nullptr) const;
};

/// Where a camera sees a landmark (eqs. 5 to 7), and the derivatives by the error state.
struct Projection {
  Vec2 pixel;
  Vec3 baseline;  ///< From the camera to the anchor.
  Mat<2, 3> d_orientation;
  Mat<2, 3> d_anchor;  ///< That by the body's position is its negative.
  Mat<2, 3> d_ray;
  Mat<2, 3> d_direction;  ///< By the direction m, in the world.
};

std::optional<Projection> project(const InverseDepthPoint& point, const Se3& world_from_body,
                                  const MountedCamera& camera);

/// A landmark at first sight (eqs. 10 to 13), and the derivatives of its anchor and angles.
struct FirstSight {
  InverseDepthPoint point;
  Mat3 anchor_by_orientation;  ///< That by the body's position is the identity.
  Mat<2, 3> angles_by_orientation;
  Mat2 angles_by_pixel;
};

std::optional<FirstSight> first_sight(const Vec2& pixel, double inverse_depth,
                                      const Se3& world_from_body, const MountedCamera& camera);

}  // namespace slamscope
