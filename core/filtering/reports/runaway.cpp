#include "core/filtering/reports/runaway.h"

#include <cmath>

#include <fmt/core.h>

#include "core/model/rig.h"

namespace slamscope {
namespace {

constexpr Nanoseconds kWindow = 10 * kSecond;
constexpr double kLeastTilt = 10 * kDegree;
constexpr double kLeastGrowth = 3;
constexpr double kSuspectGrowth = 20;

}  // namespace

/// A vertical that is a few degrees off looks just like a flight off a roof, so this is no failure.
std::optional<Event> RunawayMonitor::suspicion(const Moment& now) {
  if (suspected_) return std::nullopt;
  suspected_ = now.scene_depth > kSuspectGrowth * nearest_.scene_depth &&
               now.velocity.norm() > kLeastGrowth * nearest_.velocity.norm() &&
               now.climb < nearest_.climb;
  if (!suspected_) return std::nullopt;
  return Event{
      Severity::warning, "Scale uncertain",
      fmt::format("With no climb, the scene's depth grew from {:.1f} to {:.1f} m and the speed "
                  "from {:.1f} to {:.1f} m/s. Unless that is so, the estimate is running away.",
                  nearest_.scene_depth, now.scene_depth, nearest_.velocity.norm(),
                  now.velocity.norm())};
}

std::optional<Event> RunawayMonitor::review(Nanoseconds time, const Vec3& velocity,
                                            double scene_depth) {
  if (reported_ || (!past_.empty() && time - past_.back().time < kSecond)) return std::nullopt;
  const double climb =
      past_.empty() ? 0 : past_.back().climb + velocity.z() * to_seconds(time - past_.back().time);
  const Moment now{time, velocity, scene_depth, climb};
  if (past_.empty() || scene_depth < nearest_.scene_depth) nearest_ = now;
  past_.push_back(now);
  if (time - past_.front().time < kWindow) return suspicion(now);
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
  if (!reported_) return suspicion(now);
  return Event{
      Severity::failure, "Running away",
      fmt::format(
          "In {:.0f} s the speed grew from {:.1f} to {:.1f} m/s and the scene's depth from {:.1f} "
          "to {:.1f} m: the vertical is about {:.0f}° off, and gravity is taken for acceleration.",
          seconds, then.velocity.norm(), velocity.norm(), then.scene_depth, scene_depth,
          tilt / kDegree)};
}

}  // namespace slamscope
