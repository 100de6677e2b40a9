#pragma once

#include "core/estimators/particle/catalogue.h"

namespace slamscope {

/// Where stored landmarks say that the vehicle is.
struct OldPlace {
  Vec3 shift;  ///< From the leader's position.
  Mat3 root;   ///< Times its own transpose, the covariance of that.
  int landmarks = 0;
};

/// One frame's matches, for all particles.
struct Matching {
  std::vector<StoredEntry> woken;  ///< They follow the active landmarks in each particle.
  std::vector<std::optional<Vec2>> measured;  ///< For the active landmarks, then the woken.
  std::optional<OldPlace> old_place;          ///< If it lies outside the leader's gates.
};

/// Matches the active landmarks, and makes active those of the stored ones that are seen again.
Matching associate(Catalogue& catalogue, const ParticleFrame& frame);

}  // namespace slamscope
