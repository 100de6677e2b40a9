#pragma once

#include "core/estimators/particle/association.h"

namespace slamscope {

/// What every particle is to do to its map at the end of a frame.
struct MapChange {
  enum class Fate : std::uint8_t { stays, stored, deleted };

  struct Birth {
    Vec3 ray;
    std::optional<DepthPrior> depth;  ///< From the range finder. Else each particle has its own.
  };

  std::vector<Fate> fates;  ///< For each active landmark.
  std::vector<Birth> births;
  So3 frame;
  double angle_sigma = 0;

  /// `landmarks` are the particle's active ones, as this frame's measurements left them.
  void apply(Particle& particle, ParticleLandmarks landmarks, const MountedCamera& camera,
             const ParticleOptions& options) const;
};

/// Decides by the leader's verdicts which landmarks go, and finds new ones. It brings the catalogue
/// up to date, and reports each landmark. `before` and `after` are the leader's landmarks on either
/// side of their correction.
MapChange plan_map_change(Catalogue& catalogue, const Matching& matching,
                          const ParticleLandmarks& before, const ParticleFrame& frame,
                          const std::function<std::optional<DepthPrior>(const Vec2&)>& depth_at,
                          std::vector<Landmark>& stored, FrameReport& report);

}  // namespace slamscope
