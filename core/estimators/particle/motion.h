#pragma once

#include "core/estimators/particle/options.h"
#include "core/estimators/particle/particle.h"
#include "core/model/random.h"

namespace slamscope {

/// What the IMU says of one frame's time. It is integrated once, and holds for every particle.
class ParticleMotion {
 public:
  /// The biases are those of `biased`. `attitude` is the measured one, if it is to be used.
  ParticleMotion(std::span<const ImuStep> steps, const VehicleState& biased,
                 const std::optional<So3>& attitude, double metres_per_pixel);

  /// Moves a particle, with noise from its own generator.
  void sample(Particle& particle, const ParticleOptions& options, Random& random) const;

 private:
  double seconds_ = 0;
  bool measured_ = true;  ///< The IMU has samples throughout.
  Se3 moved_;  ///< In the body's frame at the start, without gravity and the first velocity.
  Vec3 sped_;
  std::optional<So3> attitude_;
  double metres_per_pixel_;  ///< In the scene.
};

}  // namespace slamscope
