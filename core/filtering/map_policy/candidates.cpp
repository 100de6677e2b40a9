#include "core/filtering/map_policy/candidates.h"

#include <cmath>

namespace slamscope {

std::optional<SightLine> sight_line(const Vec2& pixel, const Se3& world_from_camera,
                                    const Camera& camera) {
  const auto seen = camera.unproject(pixel);
  if (!seen) return std::nullopt;
  return SightLine{world_from_camera.translation, world_from_camera.rotation * *seen};
}

Parallax parallax(const SightLine& now, const SightLine& other) {
  // The other line is parallel to m + ρ b, so their cross product vanishes.
  const Vec3 of_direction = other.direction.cross(now.direction);
  const Vec3 of_baseline = other.direction.cross(now.origin - other.origin);
  const double rho = -of_direction.dot(of_baseline) / std::max(of_baseline.squaredNorm(), 1e-18);
  return {rho, of_baseline.norm(), (of_direction + std::max(rho, 0.0) * of_baseline).norm()};
}

void Candidates::observe(const Features& features, const Se3& world_from_camera,
                         const Camera& camera) {
  std::erase_if(histories_, [&](const auto& entry) {
    return entry.second.frames > 0 && features.find_track(entry.first) == nullptr;
  });
  for (const Track& track : features.tracks) {
    if (const auto known = histories_.find(track.id); known != histories_.end()) {
      ++known->second.frames;
    } else if (const auto line =
                   sight_line(track.pixel.cast<double>(), world_from_camera, camera)) {
      histories_[track.id] = {*line, 1};
    }
  }
}

const Candidates::History* Candidates::find(FeatureId id) const {
  const auto found = histories_.find(id);
  return found == histories_.end() ? nullptr : &found->second;
}

}  // namespace slamscope
