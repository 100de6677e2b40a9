#include "widgets/particles/particle_lines.h"

#include <algorithm>
#include <bit>
#include <unordered_set>

namespace slamscope {
namespace {

/// Goes back until an entry that is `known`. Which entries it stops at depends on their places
/// alone, so trails of one length meet at one.
void add_trail(std::vector<TrailStep>& steps, const SharedList<Vec3f>& trail,
               std::unordered_set<const Vec3f*>& known) {
  constexpr int kStepsEachStride = 8;
  constexpr int kStepsInAll = 250;
  const int last = trail.size() - 1;
  for (int index = last; index > 0;) {
    const int wanted = std::clamp((last - index) / kStepsEachStride, 1, 1 + last / kStepsInAll);
    const auto stride = static_cast<int>(std::bit_floor(static_cast<unsigned>(wanted)));
    const Vec3f& later = trail[index];
    index = (index - 1) / stride * stride;
    const Vec3f& earlier = trail[index];
    steps.push_back({earlier, later});
    if (!known.insert(&earlier).second) return;
  }
}

}  // namespace

std::shared_ptr<const ParticleLine> line_of(const ParticleReport& cloud,
                                            std::optional<std::size_t> index) {
  if (!index) return nullptr;
  return std::make_shared<const ParticleLine>(
      ParticleLine{cloud.particles.at(*index).trail, *index});
}

std::optional<std::size_t> find_on_line(const ParticleReport& cloud, const ParticleLine* line) {
  if (line == nullptr) return std::nullopt;
  std::optional<std::size_t> found;
  for (std::size_t i = 0; i < cloud.particles.size(); ++i) {
    const ParticleReport::Particle& particle = cloud.particles[i];
    const int common = std::min(particle.trail.size(), line->trail.size()) - 1;
    // By value, since a report that was computed again has entries of its own.
    if (common < 0 || particle.trail[common] != line->trail[common]) continue;
    if (i == line->index && particle.trail.size() == line->trail.size()) return i;
    if (!found || particle.weight > cloud.particles[*found].weight) found = i;
  }
  return found;
}

Ancestry ancestry_of(const ParticleReport& cloud) {
  constexpr std::size_t kMostSteps = 3000;
  std::vector<const ParticleReport::Particle*> parents;
  for (const ParticleReport::Particle& particle : cloud.particles) {
    if (particle.offspring > 0 && particle.weight >= 0) parents.push_back(&particle);
  }
  std::ranges::stable_sort(parents, std::greater(), &ParticleReport::Particle::weight);
  Ancestry ancestry;
  std::unordered_set<const Vec3f*> known;
  for (const ParticleReport::Particle* parent : parents) {
    if (ancestry.steps.size() >= kMostSteps) break;
    add_trail(ancestry.steps, parent->trail, known);
    ++ancestry.trails;
  }
  return ancestry;
}

std::vector<TrailStep> steps_of(const SharedList<Vec3f>& trail) {
  std::vector<TrailStep> steps;
  std::unordered_set<const Vec3f*> known;
  add_trail(steps, trail, known);
  return steps;
}

}  // namespace slamscope
