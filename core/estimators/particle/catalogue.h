#pragma once

#include "core/estimators/particle/options.h"
#include "core/estimators/particle/particle.h"
#include "core/filtering/measurements/point_observation.h"
#include "core/model/shared_table.h"

namespace slamscope {

/// What all particles have in common about a landmark.
struct CatalogueEntry : LandmarkRecord {
  std::optional<FeatureId> track;
  So3 frame;            ///< Of its angles: the camera's at first sight.
  bool is_old = false;  ///< It was found again after the vehicle had been well away.
};

/// A landmark that is out of view.
struct StoredEntry {
  CatalogueEntry entry;
  int batch = 0;  ///< Where each particle keeps it.
  int place = 0;
  Vec3 position;   ///< By the best particle at that time.
  double way = 0;  ///< How far the vehicle had come.
};

/// Which landmarks there are. Particles differ in where they put them, not in which they have, so
/// descriptors are matched once a frame.
struct Catalogue {
  std::vector<CatalogueEntry> active;  ///< In the order of each particle's own.
  SharedTable<StoredEntry> stored;     ///< By id.
  FeatureId next_id = 0;

  /// One particle's whole map, in order of id.
  std::vector<Landmark> map_of(const Particle& particle) const;
  std::vector<Landmark> active_map_of(const Particle& particle) const;
};

/// One image, and the particle that stands for all in deciding what to look for.
struct ParticleFrame {
  const Features& features;
  const MountedCamera& camera;
  const ParticleOptions& options;
  const Particle& leader;
  double way = 0;    ///< Flown so far.
  double depth = 1;  ///< Of the scene.

  double pixel_sigma() const { return options.update.pixel_sigma * features.pixel_size; }
};

}  // namespace slamscope
