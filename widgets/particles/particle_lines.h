#pragma once

#include <optional>

#include "core/model/particle_report.h"

namespace slamscope {

/// A particle through time. Resampling shuffles the particles' places, so a selection holds this.
struct ParticleLine {
  SharedList<Vec3f> trail;
  std::size_t index = 0;  ///< In the report that it was picked from.
};

/// Null for no particle.
std::shared_ptr<const ParticleLine> line_of(const ParticleReport& cloud,
                                            std::optional<std::size_t> index);

/// The particle of `cloud` that is on `line`: an earlier frame's ancestor, or a later one's
/// heaviest descendant. Empty if the line has died out, or is null.
std::optional<std::size_t> find_on_line(const ParticleReport& cloud, const ParticleLine* line);

struct TrailStep {
  Vec3f from;
  Vec3f to;
};

/// The trails of a cloud, in which a stretch that several have in common comes once.
struct Ancestry {
  std::vector<TrailStep> steps;
  int trails = 0;  ///< How many particles it reaches.
};

/// Of the particles that have offspring, heaviest first, for as long as there are few enough steps
/// to draw smoothly. Old stretches have longer steps.
Ancestry ancestry_of(const ParticleReport& cloud);
/// One trail, in the same steps.
std::vector<TrailStep> steps_of(const SharedList<Vec3f>& trail);

}  // namespace slamscope
