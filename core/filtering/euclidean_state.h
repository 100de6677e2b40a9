#pragma once

#include "core/filtering/covariance.h"
#include "core/filtering/euclidean_point.h"
#include "core/filtering/kalman.h"
#include "core/filtering/update_options.h"
#include "core/filtering/vehicle.h"
#include "core/model/frame_report.h"

namespace slamscope {

/// The vehicle and points of the world, with their joint covariance.
class EuclideanState {
 public:
  EuclideanState(const Vehicle& vehicle, MatX covariance)
      : vehicle_(vehicle), covariance_(std::move(covariance)) {}

  const Vehicle& vehicle() const { return vehicle_; }
  Vehicle& vehicle() { return vehicle_; }
  const std::vector<Vec3>& points() const { return points_; }
  const Covariance& covariance() const { return covariance_; }
  Covariance& covariance() { return covariance_; }
  /// Where a point's error stands in the error state.
  int index_of(int point) const { return vehicle_.size() + 3 * point; }
  Mat3 covariance_of(int point) const {
    return covariance_.matrix().block<3, 3>(index_of(point), index_of(point));
  }

  void correct(const VecX& error, ErrorForm form);
  /// The Kalman correction. Empty if there are no measurements, or if the filter has broken down.
  std::optional<InnovationTest> update(const LinearMeasurements& measurements, ErrorForm form);
  /// Points seen from the current pose (Raoui and Amraoui, eq. 4).
  void add(std::span<const StereoPoint> seen, double pixel_sigma);
  /// Marginalises the points whose flag is set. The others keep their order.
  void remove(const std::vector<bool>& leaving);

 private:
  Vehicle vehicle_;
  std::vector<Vec3> points_;
  Covariance covariance_;
};

}  // namespace slamscope
