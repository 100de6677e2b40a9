#pragma once

#include <filesystem>

#include "core/model/dataset.h"
#include "core/simulation/motion/flight.h"

namespace slamscope {

/// The true motion and the IMU of a recording, for the simulator to fly again. It covers the time
/// for which there are both. The world is moved up or down to clear a floor at z = 0.
class RecordedFlight {
 public:
  /// Throws InputError if the recording cannot be read, or its truth is too short or has a gap.
  explicit RecordedFlight(const std::filesystem::path& path);

  const std::filesystem::path& path() const { return path_; }
  const Rig& rig() const { return rig_; }
  const std::vector<Warning>& warnings() const { return warnings_; }
  double duration() const { return to_seconds(end_); }
  /// Times count from the flight's start, so the first may be negative.
  const std::vector<ImuSample>& imu() const { return imu_; }

  /// A cubic spline through the true poses, with continuous velocity and body rate.
  Kinematics at(double seconds) const;
  /// The same, with the biases if the truth has them.
  VehicleState state_at(double seconds) const;

 private:
  struct Knot {
    double seconds = 0;
    VehicleState state;
    Vec3 body_rate = Vec3::Zero();
  };

  void estimate_rates();
  /// The index of the knot at which the spline's piece for this time begins.
  std::size_t piece_at(double seconds) const;

  std::filesystem::path path_;
  Rig rig_;
  std::vector<Warning> warnings_;
  Nanoseconds end_ = 0;
  std::vector<ImuSample> imu_;
  std::vector<Knot> knots_;
};

}  // namespace slamscope
