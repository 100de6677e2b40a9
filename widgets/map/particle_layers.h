#pragma once

#include "widgets/map/landmark_layers.h"
#include "widgets/map/placement.h"
#include "widgets/particles/particle_lines.h"

namespace slamscope {

/// One frame's particles, where the map shows them.
struct ShownParticles {
  std::shared_ptr<const ParticleReport> cloud;  ///< Null if there is none.
  Placement placement;
  std::optional<std::size_t> selected;
};

std::vector<LegendEntry> particle_legend(const ShownParticles& shown);
bool shows_particles(const Legend& switches);
/// The cloud with its ancestry, and the selected particle with its own trail.
void add_particles(LandmarkMeshes& meshes, const ShownParticles& shown, const Legend& switches);

}  // namespace slamscope
