#include "core/simulation/flight.h"

#include <algorithm>
#include <cmath>

#include "core/model/rig.h"

namespace slamscope {
namespace {

constexpr double kQuarterTurn = 90 * kDegree;
/// Seconds to brake or to get going, where the rests leave that much room.
constexpr double kRamp = 2.5;

/// The integral of a step that rises from 0 to 1 over `width` after `begin`, and its derivatives.
/// The step's first three derivatives are continuous, so the body's rates are smooth.
Vec<4> integrated_step(double t, double begin, double width) {
  const double u = (t - begin) / width;
  if (u <= 0) return Vec<4>::Zero();
  if (u >= 1) return {t - begin - width / 2, 1, 0, 0};
  const double bump = u * (1 - u);
  return {width * std::pow(u, 5) * (7 + u * (-14 + u * (10 - 2.5 * u))),
          std::pow(u, 4) * (35 + u * (-84 + u * (70 - 20 * u))), 140 * std::pow(bump, 3) / width,
          420 * square(bump) * (1 - 2 * u) / square(width)};
}

}  // namespace

Flight::Flight(const FlightPlan& plan) : rests_(plan.rests) {
  auto& [x, y, z] = position_;
  const double r = plan.radius;
  const double rate = plan.speed / r;
  switch (plan.shape) {
    case FlightShape::circle:
      x.waves = {{r, rate}};
      y.waves = {{r, rate, -kQuarterTurn}};
      heading_.slope = rate;
      break;
    case FlightShape::eight:
      x.waves = {{r, rate}};
      y.waves = {{r / 2, 2 * rate}};
      heading_ = {.offset = -0.9, .waves = {{1.5, rate, kQuarterTurn}}};
      break;
    case FlightShape::wander:  // Rates with no common period.
      x.waves = {{0.7 * r, 0.93 * rate}, {0.3 * r, 2.41 * rate, 1}};
      y.waves = {{0.7 * r, 1.27 * rate, 2.2}, {0.3 * r, 1.91 * rate, 4}};
      heading_.waves = {{1.5, 0.57 * rate}, {0.4, 1.73 * rate, 2}};
      break;
    case FlightShape::straight:
      x.slope = plan.speed;
      break;
    case FlightShape::spin:
      heading_.slope = rate;
      break;
  }
  z.offset = plan.height;
  heading_.waves.push_back({0.12 * plan.sway, 1.1});
  if (plan.shape == FlightShape::spin) return;
  x.waves.push_back({0.16 * plan.sway, 1.7});
  y.waves.push_back({0.20 * plan.sway, 1.45, 0.6});
  z.waves = {{0.25 * plan.sway, 0.6}, {0.12 * plan.sway, 1.9}};
}

Flight::Jet Flight::Curve::at(const Jet& s) const {
  Jet f(offset + slope * s[0], slope, 0, 0);
  for (const auto& [amplitude, rate, phase] : waves) {
    const double sine = amplitude * std::sin(rate * s[0] + phase);
    const double cosine = amplitude * std::cos(rate * s[0] + phase);
    f += Jet(sine, rate * cosine, -rate * rate * sine, -rate * rate * rate * cosine);
  }
  // The chain rule, to third order.
  return {f[0], f[1] * s[1], f[2] * s[1] * s[1] + f[1] * s[2],
          f[3] * s[1] * s[1] * s[1] + 3 * f[2] * s[1] * s[2] + f[1] * s[3]};
}

Flight::Jet Flight::moving_time(double seconds) const {
  const auto ramp_before = [&](std::size_t i) {
    if (i == 0 || i == rests_.size()) return kRamp;
    return std::min(kRamp, (rests_[i].begin - rests_[i - 1].end) / 2);
  };
  Jet s(seconds, 1, 0, 0);
  for (std::size_t i = 0; i < rests_.size(); ++i) {
    s -= integrated_step(seconds, rests_[i].begin - ramp_before(i), ramp_before(i));
    s += integrated_step(seconds, rests_[i].end, ramp_before(i + 1));
  }
  // Braking before the start must not move the starting point.
  if (!rests_.empty()) s[0] += integrated_step(0, rests_[0].begin - kRamp, kRamp)[0];
  return s;
}

Kinematics Flight::at(double seconds) const {
  const Jet s = moving_time(seconds);
  Mat<3, 4> path;
  path << position_[0].at(s).transpose(), position_[1].at(s).transpose(),
      position_[2].at(s).transpose();
  const Jet heading = heading_.at(s);

  // The smallest rotation from z to the thrust f is q = (|f| + f_z, z × f), up to its norm. It
  // turns at 2 q̇ q⁻¹.
  const Vec3 f = path.col(2) + kGravity * Vec3::UnitZ();
  const Vec3 jerk = path.col(3);
  const Eigen::Quaterniond tilt(f.norm() + f.z(), -f.y(), f.x(), 0);
  const Eigen::Quaterniond d_tilt(f.normalized().dot(jerk) + jerk.z(), -jerk.y(), jerk.x(), 0);
  const So3 rotation = So3(tilt) * So3::about_z(heading[0]);
  const Vec3 tilt_rate = 2 * (d_tilt * tilt.inverse()).vec();
  return {.world_from_body = {rotation, path.col(0)},
          .velocity = path.col(1),
          .acceleration = path.col(2),
          .body_rate = rotation.inverse() * tilt_rate + heading[1] * Vec3::UnitZ()};
}

}  // namespace slamscope
