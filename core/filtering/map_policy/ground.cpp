#include "core/filtering/map_policy/ground.h"

#include <algorithm>

#include "core/filtering/map_policy/candidates.h"
#include "core/model/statistics.h"

namespace slamscope {

void ReliefOptions::declare(ParameterBinder& bind) {
  bind(inside, {.key = "ground.relief_inside",
                .label = "Uncertainty of depth in the beam",
                .unit = "depths",
                .min = 0.001,
                .max = 1,
                .logarithmic = true,
                .help = "How far a new landmark inside the range finder's beam may be from "
                        "the ground that it has measured."});
  bind(outside, {.key = "ground.relief_outside",
                 .label = "Uncertainty of depth outside",
                 .unit = "depths",
                 .min = 0.001,
                 .max = 1,
                 .logarithmic = true,
                 .help = "The same outside the beam."});
}

void Ground::measure(double range, const Se3& world_from_body, const RangeFinder& sensor) {
  if (!(range > 0)) return;
  level_ = (world_from_body * (sensor.body_from_sensor * Vec3(0, 0, range))).z();
  measured_ = true;
}

void Ground::guess(const FilterState& state) {
  std::vector<double> heights;
  for (const StatePoint& point : state.points()) heights.push_back(point.position.z());
  if (!measured_ && !heights.empty()) level_ = median(std::move(heights));
}

double Ground::distance_from(const Se3& world_from_body) const {
  constexpr double kLeast = 0.2;
  constexpr double kLeastGuess = 1;
  return std::max(measured_ ? kLeast : kLeastGuess, world_from_body.translation.z() - level_);
}

std::optional<StereoPoint> Ground::point_at(const Vec2& pixel, double pixel_sigma,
                                            const Se3& world_from_body, const Rig& rig,
                                            const ReliefOptions& relief) const {
  // Towards the horizon, a little relief is a great change of depth.
  constexpr double kMinDescent = 0.25;
  constexpr double kGuessRelief = 2;
  const MountedCamera& camera = rig.cameras.front();
  const auto line = sight_line(pixel, camera.body_from_camera, camera.intrinsics);
  const double descent = line ? -(world_from_body.rotation * line->direction).z() : 0;
  if (descent < kMinDescent) return std::nullopt;
  const double depth = distance_from(world_from_body * camera.body_from_camera) / descent;
  const Vec3 position = line->origin + depth * line->direction;

  double depth_sigma = kGuessRelief * relief.outside * depth;
  if (measured_) {
    const RangeFinder& sensor = *rig.range_finder;
    const bool inside = (sensor.body_from_sensor.inverse() * position).normalized().z() >
                        std::cos(sensor.beam_width / 2);
    depth_sigma = std::hypot(sensor.sigma, (inside ? relief.inside : relief.outside) * depth);
  }
  const Mat3 along = line->direction * line->direction.transpose();
  return StereoPoint{position, square(depth_sigma / pixel_sigma) * along +
                                   square(depth / camera.intrinsics.focal_length.mean()) *
                                       (Mat3::Identity() - along)};
}

}  // namespace slamscope
