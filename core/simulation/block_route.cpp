#include "core/simulation/block_route.h"

#include <algorithm>
#include <cmath>

namespace slamscope {
namespace {

constexpr double kCornerLength = 36;
constexpr double kTurn = 360 * kDegree;

double corner_heading(double distance) {
  const double phase = kTurn * distance / kCornerLength;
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
  const double rate = kTurn / kCornerLength;
  return {So3::about_z(quarters * kTurn / 4) * Vec3(straights + corner),
          quarters * kTurn / 4 + corner_heading(turned), rate * (1 - std::cos(rate * turned)) / 4};
}

}  // namespace slamscope
