#include "core/simulation/motion/flight.h"

#include <algorithm>
#include <cmath>

#include "core/model/rig.h"

namespace slamscope {
namespace {

constexpr double kCornerLength = 36;

double corner_heading(double distance) {
  const double phase = kFullTurn * distance / kCornerLength;
  return (phase - std::sin(phase)) / 4;
}

/// From the corner's start, by Simpson's rule.
Vec3 corner_offset(double distance) {
  constexpr int kSteps = 64;
  if (distance == 0) return Vec3::Zero();
  Vec3 sum = Vec3::Zero();
  for (int i = 0; i <= kSteps; ++i) {
    const double heading = corner_heading(distance * i / kSteps);
    const double weight = i == 0 || i == kSteps ? 1 : 2 + 2 * (i % 2);
    sum += weight * Vec3(std::cos(heading), std::sin(heading), 0);
  }
  return sum * distance / (3 * kSteps);
}

const Vec3& whole_corner() {
  static const Vec3 offset = corner_offset(kCornerLength);
  return offset;
}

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

BlockRoute::BlockRoute(double half_side)
    : half_side_(half_side), straight_(half_side - whole_corner().x()) {}

double BlockRoute::length() const { return 4 * (2 * straight_ + kCornerLength); }

BlockRoute::Place BlockRoute::at(double distance) const {
  const double quarter = length() / 4;
  const double quarters = std::floor(distance / quarter);
  const double along = distance - quarters * quarter;
  const double turned = std::clamp(along - straight_, 0.0, kCornerLength);
  const Vec3 straights(std::min(along, straight_),
                       std::max(0.0, along - straight_ - kCornerLength) - half_side_, 0);
  const Vec3 corner = turned == kCornerLength ? whole_corner() : corner_offset(turned);
  const double rate = kFullTurn / kCornerLength;
  return {So3::about_z(quarters * kFullTurn / 4) * Vec3(straights + corner),
          quarters * kFullTurn / 4 + corner_heading(turned),
          rate * (1 - std::cos(rate * turned)) / 4};
}

Flight::Flight(const FlightPlan& plan)
    : tilts_with_thrust_(!plan.gimbal && plan.shape != FlightShape::block), rests_(plan.rests) {
  auto& [x, y, z] = position_;
  const double r = plan.radius;
  const double rate = plan.speed / r;
  z.offset = plan.height;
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
    case FlightShape::loops:  // A circle that drifts so fast that each turn crosses only itself.
      x = {.slope = 0.35 * plan.speed, .waves = {{r, rate}}};
      y.waves = {{r, rate, -kQuarterTurn}};
      heading_.waves = {{0.8, rate}};
      break;
    case FlightShape::block:
      plan_drive(plan);
      return;
  }
  if (plan.gimbal) {
    heading_ = {};
    pitch_.waves = {{0.004 * plan.sway, 2.3}};
    roll_.waves = {{0.004 * plan.sway, 2.9}};
  }
  heading_.waves.push_back({0.12 * plan.sway, 1.1});
  if (plan.shape == FlightShape::spin) return;
  x.waves.push_back({0.16 * plan.sway, 1.7});
  y.waves.push_back({0.20 * plan.sway, 1.45, 0.6});
  z.waves = {{0.25 * plan.sway, 0.6}, {0.12 * plan.sway, 1.9}};
}

void Flight::plan_drive(const FlightPlan& plan) {
  constexpr double kCornerSlowing = 0.4;
  route_.emplace(std::max(plan.radius, BlockRoute::kSmallestHalfSide));
  const double per_metre = 16 * kQuarterTurn / route_->length();  // One wave for each side.
  distance_ = {.slope = plan.speed,
               .waves = {{kCornerSlowing / per_metre, plan.speed * per_metre}}};
  // It strays in its lane, so that no lap is like another, and rocks on its springs.
  auto& [x, y, z] = position_;
  x.waves = {{0.25 * plan.sway, 0.23}};
  y.waves = {{0.25 * plan.sway, 0.31}};
  z.waves = {{0.015 * plan.sway, 5.3}};
  pitch_.waves = {{0.005 * plan.sway, 4.1}, {0.004 * plan.sway, 0.9}};
  roll_.waves = {{0.008 * plan.sway, 2.7}};
}

double Flight::distance_driven(double seconds) const {
  return distance_.at(moving_time(seconds))[0];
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
  Jet heading = heading_.at(s);
  if (route_) {
    const Jet distance = distance_.at(s);
    const BlockRoute::Place place = route_->at(distance[0]);
    const So3 turn = So3::about_z(place.heading);
    path.col(0) += place.position;
    path.col(1) += turn * Vec3(distance[1], 0, 0);
    path.col(2) += turn * Vec3(distance[2], place.curvature * square(distance[1]), 0);
    heading += Jet(place.heading, place.curvature * distance[1], 0, 0);
  }
  if (!tilts_with_thrust_) {
    const Jet pitch = pitch_.at(s);
    const Jet roll = roll_.at(s);
    const So3 rolled = So3::exp(roll[0] * Vec3::UnitX());
    const So3 rocked = So3::exp(pitch[0] * Vec3::UnitY()) * rolled;
    return {.world_from_body = {So3::about_z(heading[0]) * rocked, path.col(0)},
            .velocity = path.col(1),
            .acceleration = path.col(2),
            .body_rate = rocked.inverse() * Vec3(0, 0, heading[1]) +
                         rolled.inverse() * Vec3(roll[1], pitch[1], 0)};
  }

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

std::vector<Vec3> lap_of(const FlightPlan& plan) {
  const Flight steady(
      {.shape = plan.shape, .radius = plan.radius, .speed = 1, .height = plan.height, .sway = 0});
  const bool round = plan.shape == FlightShape::circle || plan.shape == FlightShape::eight;
  if (!round && !steady.route()) return {};
  const double seconds = round ? 4 * kQuarterTurn * plan.radius : steady.route()->length();
  const int steps = static_cast<int>(std::ceil(seconds));
  std::vector<Vec3> points;
  for (int i = 0; i <= steps; ++i) {
    points.push_back(steady.at(seconds * i / steps).world_from_body.translation);
  }
  return points;
}

}  // namespace slamscope
