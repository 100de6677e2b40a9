#include "widgets/map/particle_layers.h"

#include "widgets/particles/particle_look.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

void add_steps(Mesh& lines, const std::vector<TrailStep>& steps, const Placement& placement,
               const QColor& color, float width) {
  for (const TrailStep& step : steps) {
    const QVector3D from = placement(step.from);
    const QVector3D to = placement(step.to);
    if (is_drawable(from) && is_drawable(to)) add_line(lines, from, to, color, width);
  }
}

/// The heaviest come last, and so lie on top.
void add_cloud(Mesh& points, const ParticleReport& cloud, const Placement& placement) {
  const std::size_t count = cloud.particles.size();
  std::array<std::vector<QVector3D>, kWeightLevels> by_level;
  for (const ParticleReport::Particle& particle : cloud.particles) {
    const QVector3D place = placement(particle.corrected);
    if (is_drawable(place)) by_level[weight_level(particle.weight, count)].push_back(place);
  }
  for (std::size_t level = 0; level < kWeightLevels; ++level) {
    const QColor color = weight_color(level);
    const float diameter = weight_diameter(level, count);
    for (const QVector3D& place : by_level[level]) add_point(points, place, color, diameter);
  }
}

}  // namespace

std::vector<LegendEntry> particle_legend(const ShownParticles& shown) {
  return {
      {kParticles, Glyph::dot, weight_color(kWeightLevels / 2),
       shown.cloud ? static_cast<int>(shown.cloud->particles.size()) : 0,
       "Small and violet for a low weight, large and red for a high one. Click one to see its own "
       "map. The Particles tab shows them close up."},
      {kAncestry,
       Glyph::line,
       theme().warning,
       {},
       "Where the ancestors of the surviving particles were; in a large cloud, of the heaviest."}};
}

bool shows_particles(const Legend& switches) { return switches.is_on(kParticles); }

void add_particles(LandmarkMeshes& meshes, const ShownParticles& shown, const Legend& switches) {
  if (!shown.cloud) return;
  if (switches.is_on(kAncestry))
    add_steps(meshes.outlines, ancestry_of(*shown.cloud).steps, shown.placement,
              faded(theme().warning, 0.7), 1);
  if (shows_particles(switches)) add_cloud(meshes.markers, *shown.cloud, shown.placement);
  if (!shown.selected) return;
  const ParticleReport::Particle& particle = shown.cloud->particles[*shown.selected];
  add_steps(meshes.outlines, steps_of(particle.trail), shown.placement, theme().highlight, 1.6F);
  add_point(meshes.markers, shown.placement(particle.corrected), theme().highlight, 18,
            PointShape::ring);
}

}  // namespace slamscope
