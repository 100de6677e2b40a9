#include "widgets/particles/particle_look.h"

#include "widgets/style/color_scale.h"
#include "widgets/style/text.h"

namespace slamscope {
namespace {

constexpr double kEvenLevel = (kWeightLevels - 1) / 2.0;

}  // namespace

std::size_t weight_level(double weight, std::size_t count) {
  const double level = std::round(kEvenLevel + 2 * std::log2(weight * static_cast<double>(count)));
  return level > 0 ? static_cast<std::size_t>(std::min(level, 2 * kEvenLevel)) : 0;
}

QColor weight_color(std::size_t level) {
  return color_at(ColorScale::rising, static_cast<double>(level) / (2 * kEvenLevel));
}

float weight_diameter(std::size_t level, std::size_t count) {
  const double even = std::clamp(14 / std::pow(static_cast<double>(count), 0.22), 2.0, 7.0);
  return static_cast<float>(
      std::max(1.5, even * std::exp2((static_cast<double>(level) - kEvenLevel) / 7)));
}

QString describe_particle(const ParticleReport& cloud, std::size_t index) {
  const ParticleReport::Particle& particle = cloud.particles.at(index);
  QString text = QString("Weight: %1 %, from %2 %\nLandmarks that passed its gate: %3\n")
                     .arg(rounded(100 * particle.weight), rounded(100 * particle.prior_weight))
                     .arg(particle.matches);
  text += particle.was_corrected
              ? "The homography moved it by " +
                    rounded((particle.corrected - particle.predicted).norm()) + " m\n"
              : "The homography did not move it\n";
  if (cloud.resampled) text += QString("Copies after resampling: %1\n").arg(particle.offspring);
  return tooltip(QString("Particle %1").arg(index), text + "Click to see its own map");
}

}  // namespace slamscope
