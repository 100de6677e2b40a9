#pragma once

#include "core/filtering/state/filter_state.h"
#include "core/model/parameter_binder.h"
#include "core/model/rig.h"

namespace slamscope {

struct ReliefOptions {
  double inside = 0.04;
  double outside = 0.15;

  void declare(ParameterBinder& bind);
};

/// Where the ground is, for the first depth of new landmarks (Munguía and others, eq. 16).
class Ground {
 public:
  /// From a reading at the given pose.
  void measure(double range, const Se3& world_from_body, const RangeFinder& sensor);
  /// Without a range finder: the height of the landmarks, or the world's zero.
  void guess(const FilterState& state);
  /// The vehicle's estimate of its height has changed, and with it that of what it has measured.
  void lift(double height) { level_ += height; }

  bool is_measured() const { return measured_; }
  double distance_from(const Se3& world_from_body) const;

  /// Where a pixel's line of sight meets the ground, in the body frame. The covariance is in units
  /// of the pixel noise.
  std::optional<StereoPoint> point_at(const Vec2& pixel, double pixel_sigma,
                                      const Se3& world_from_body, const Rig& rig,
                                      const ReliefOptions& relief) const;

 private:
  double level_ = 0;
  bool measured_ = false;
};

}  // namespace slamscope
