#pragma once

#include <array>
#include <optional>
#include <vector>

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

enum class FlightShape { circle, eight, wander, straight, spin, loops, block };

/// A stretch of standing still, in seconds from the start.
struct Rest {
  double begin = 0;
  double end = 0;
};

struct FlightPlan {
  FlightShape shape = FlightShape::eight;
  double radius = 4;  ///< Half the path's extent, in m. `spin` turns as fast as this circle would.
  double speed = 1;   ///< Typical, in m/s.
  double height = 1.8;  ///< Mean, above the floor, in m.
  /// Scales the weaving on top of the shape. Its accelerations are what makes scale observable.
  double sway = 1;
  std::vector<Rest> rests;  ///< In order and apart. Without one at 0 the flight starts in motion.
  /// The body is a gimbal's platform: it keeps level and holds its heading, but for the sway.
  bool gimbal = false;
};

/// The exact motion of the body at one moment.
struct Kinematics {
  Se3 world_from_body;
  Vec3 velocity = Vec3::Zero();      ///< In the world frame.
  Vec3 acceleration = Vec3::Zero();  ///< In the world frame.
  Vec3 body_rate = Vec3::Zero();     ///< In the body frame.
};

/// A smooth flight in closed form. The body has x forward and z up, and like a multicopter it tilts
/// so that z lies along its thrust, unless it is on a gimbal or is a car that goes round a block.
class Flight {
 public:
  explicit Flight(const FlightPlan& plan);

  Kinematics at(double seconds) const;

  /// Of the shape `block`.
  const std::optional<BlockRoute>& route() const { return route_; }
  double distance_driven(double seconds) const;

 private:
  /// A value and its first three derivatives.
  using Jet = Vec<4>;

  /// offset + slope · s + Σ amplitude · sin(rate · s + phase), with s the time spent moving.
  struct Curve {
    struct Wave {
      double amplitude = 0;
      double rate = 0;
      double phase = 0;
    };
    double offset = 0;
    double slope = 0;
    std::vector<Wave> waves;

    Jet at(const Jet& s) const;
  };

  void plan_drive(const FlightPlan& plan);
  Jet moving_time(double seconds) const;

  std::array<Curve, 3> position_;
  Curve heading_;
  bool tilts_with_thrust_;  ///< Else it rocks by `pitch_` and `roll_`.
  Curve pitch_;
  Curve roll_;
  std::optional<BlockRoute> route_;  ///< Followed on top of the curves.
  Curve distance_;
  std::vector<Rest> rests_;
};

/// Points about a metre apart along one lap, without the sway. None if the shape is not closed.
std::vector<Vec3> lap_of(const FlightPlan& plan);

}  // namespace slamscope
