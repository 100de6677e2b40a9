#pragma once

#include "core/filtering/corrections/kalman.h"
#include "core/filtering/vehicle.h"
#include "core/geometry/sim3.h"

// A source's pose, here and in all of `fusion`, is the body's attitude and the camera's position,
// in the source's own world: the lever arm between the two has no length in an unknown unit.

namespace slamscope {

// Where the link's errors stand in the error state, after the vehicle's.
inline constexpr int kLinkRotation = kInertialSize;
inline constexpr int kLinkPivot = kLinkRotation + 3;
inline constexpr int kLinkScale = kLinkPivot + 3;  ///< Of the logarithm.
inline constexpr int kFusionSize = kLinkScale + 1;

// The rows of a pose's error.
inline constexpr int kAttitudeRows = 0;
inline constexpr int kPositionRows = 3;

/// How the source's world lies in the filter's. It turns and scales about a pivot that follows the
/// camera, so that a drift of scale or tilt changes the way ahead and not the way behind.
struct SourceLink {
  So3 rotation;  ///< World from source.
  Vec3 pivot = Vec3::Zero();
  Vec3 pivot_in_source = Vec3::Zero();  ///< A choice, not an estimate.
  double scale = 1;                     ///< Metres in a unit of the source.

  /// The link under which `pose` is exactly the vehicle's. `lever` is the camera in the body.
  static SourceLink through(const Se3& pose, const Se3& world_from_body, const Vec3& lever,
                            double scale);
  /// The error state after `through`, by the one before.
  static MatX through_jacobian(const Se3& world_from_body, const Vec3& lever);

  Sim3 world_from_source() const;
  /// The body's pose in the filter's world, as `pose` has it.
  Se3 body_at(const Se3& pose, const Vec3& lever) const;
  /// Adds its entries of `error`.
  void correct(const VecX& error);
  /// Leaves the transform as it is. Returns the new error state by the old.
  MatX move_pivot(const Vec3& to);
};

/// `pose` less its prediction, in radians and metres of the filter's world, without its noise.
LinearMeasurements pose_residual(const Se3& pose, const Se3& world_from_body, const Vec3& lever,
                                 const SourceLink& link);

}  // namespace slamscope
