#include "core/estimators/particle/catalogue.h"

#include <algorithm>

namespace slamscope {

std::vector<Landmark> Catalogue::map_of(const Particle& particle) const {
  std::vector<Landmark> map = active_map_of(particle);
  for (const int id : stored.ids()) {
    const ParticleLandmark& landmark = particle.stored[stored[id].batch][stored[id].place];
    if (landmark.has_depth())
      map.push_back(map_point(landmark, stored[id].entry.frame, id, LandmarkStatus::dormant));
  }
  std::ranges::sort(map, {}, &Landmark::id);
  return map;
}

std::vector<Landmark> Catalogue::active_map_of(const Particle& particle) const {
  std::vector<Landmark> map;
  for (std::size_t i = 0; i < active.size(); ++i) {
    const ParticleLandmark& landmark = (*particle.active)[i];
    if (landmark.has_depth())
      map.push_back(map_point(landmark, active[i].frame, active[i].id, LandmarkStatus::active));
  }
  return map;
}

}  // namespace slamscope
