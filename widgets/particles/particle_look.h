#pragma once

#include <QColor>
#include <QString>

#include "core/model/particle_report.h"

namespace slamscope {

/// The switches that the map and the cloud view both have in their legends.
inline constexpr const char* kParticles = "Particles";
inline constexpr const char* kAncestry = "Ancestry";

/// Weights are drawn in half-octave steps, from a sixteenth of an even share to sixteen of them.
inline constexpr std::size_t kWeightLevels = 17;

/// Of a weight among `count` that sum to one.
std::size_t weight_level(double weight, std::size_t count);
QColor weight_color(std::size_t level);
/// In pixels. The more particles there are, the smaller each is.
float weight_diameter(std::size_t level, std::size_t count);

QString describe_particle(const ParticleReport& cloud, std::size_t index);

}  // namespace slamscope
