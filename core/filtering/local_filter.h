#pragma once

#include "core/filtering/measurements/fixed_points.h"
#include "core/model/estimator.h"

namespace slamscope {

/// A filter that a larger estimator can be built around.
class LocalFilter : public Estimator {
 public:
  virtual std::unique_ptr<LocalFilter> copy() const = 0;
  std::unique_ptr<Estimator> clone() const final { return copy(); }

  /// Pose, velocity and biases after the last step. Empty before the filter has started.
  virtual std::optional<VehicleState> vehicle() const = 0;

  /// Whether it measures points of a global map inside its own correction.
  virtual bool takes_map_points() const { return false; }
  /// They are in this filter's world.
  virtual void set_map_points(const FixedPoints& /*points*/) {}
};

/// A registry entry whose estimator is such a filter.
struct LocalFilterInfo : EstimatorInfo {
  using Make = std::function<std::unique_ptr<LocalFilter>(const EstimatorSetup&)>;

  LocalFilterInfo(EstimatorInfo info, Make maker)
      : EstimatorInfo(std::move(info)), make_filter(std::move(maker)) {
    make = make_filter;
  }

  const EstimatorInfo& entry() const { return *this; }

  Make make_filter;
};

}  // namespace slamscope
