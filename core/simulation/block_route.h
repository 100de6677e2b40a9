#pragma once

#include "core/geometry/se3.h"

namespace slamscope {

/// The way round a square block, anticlockwise, with corners that the steering eases into. It
/// begins in the middle of the side at −y, heading along x.
class BlockRoute {
 public:
  /// Leaves room for the corners.
  static constexpr double kSmallestHalfSide = 40;

  struct Place {
    Vec3 position = Vec3::Zero();  ///< At z = 0.
    double heading = 0;
    double curvature = 0;
  };

  explicit BlockRoute(double half_side);

  double half_side() const { return half_side_; }
  double length() const;
  /// After `distance` metres, which may be negative or span many laps.
  Place at(double distance) const;

 private:
  double half_side_;
  double straight_;  ///< From the middle of a side to the start of its corner.
};

}  // namespace slamscope
