#include "core/filtering/runaway.h"

#include <cmath>

#include <fmt/core.h>

#include "core/model/rig.h"

namespace slamscope {
namespace {

constexpr Nanoseconds kWindow = 10 * kSecond;
constexpr double kLeastTilt = 10 * kDegree;
constexpr double kLeastGrowth = 3;

}  // namespace

std::optional<Event> RunawayMonitor::review(Nanoseconds time, const Vec3& velocity,
                                            double scene_depth) {
  if (reported_ || (!past_.empty() && time - past_.back().time < kSecond)) return std::nullopt;
  past_.push_back({time, velocity, scene_depth});
  if (time - past_.front().time < kWindow) return std::nullopt;
  const Moment then = past_.front();
  past_.pop_front();

  // A true acceleration on the level makes the specific force g / cos(tilt). A false vertical
  // leaves it g, so the estimate also falls. A car that speeds downhill does too, but its scene
  // stays as near.
  const double seconds = to_seconds(time - then.time);
  const Vec3 force = (velocity - then.velocity) / seconds + kGravity * Vec3::UnitZ();
  const double tilt = std::atan2(force.head<2>().norm(), force.z());
  const bool falls = force.z() < kGravity * (1 + std::cos(tilt)) / 2;
  reported_ = tilt > kLeastTilt && falls && velocity.norm() > kLeastGrowth * then.velocity.norm() &&
              scene_depth > kLeastGrowth * then.scene_depth;
  if (!reported_) return std::nullopt;
  return Event{
      Severity::failure, "Running away",
      fmt::format(
          "In {:.0f} s the speed grew from {:.1f} to {:.1f} m/s and the scene's depth from {:.1f} "
          "to {:.1f} m: the vertical is about {:.0f}° off, and gravity is taken for acceleration.",
          seconds, then.velocity.norm(), velocity.norm(), then.scene_depth, scene_depth,
          tilt / kDegree)};
}

}  // namespace slamscope
