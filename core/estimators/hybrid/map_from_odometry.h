#pragma once

#include "core/filtering/measurements/fixed_points.h"
#include "core/geometry/sim3.h"
#include "core/mapping/options.h"

namespace slamscope {

/// Where a local filter's world lies in the map. Keyframes set it, and map points keep it between
/// them. It is the only way by which the map reaches a filter that has a scale of its own: measured
/// inside such a filter, map points lock it to whatever scale the young map has.
class MapFromOdometry {
 public:
  explicit MapFromOdometry(Freedom freedom) : freedom_(freedom), covariance_(Mat6::Zero()) {}

  const Sim3& map_from_local() const { return map_from_local_; }

  /// Moves the world so that `local` lands on `in_map`, as far as the sensors leave it free to.
  void pin(const Se3& local, const Se3& in_map, double scale);
  /// A Kalman correction by map points, which are in the map's world. `drift` is the standard
  /// deviation of the filter's error since the last frame, in radians and in depths.
  void follow(const FixedPoints& map_points, FixedPointFrame local, double drift, double depth,
              FrameReport& report);

 private:
  Freedom freedom_;
  Sim3 map_from_local_;
  Covariance covariance_;  ///< Of the body's pose in the map.
};

}  // namespace slamscope
