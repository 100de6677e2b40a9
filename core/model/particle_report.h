#pragma once

#include <functional>

#include "core/model/mapping_report.h"
#include "core/model/shared_list.h"

namespace slamscope {

/// A report's part about a particle filter's cloud.
struct ParticleReport {
  struct Particle {
    Vec3f predicted;         ///< The body's position after the prediction.
    Vec3f corrected;         ///< After the homography's correction, if it got one.
    float prior_weight = 0;  ///< Before this frame's measurements. All sum to one.
    float weight = 0;        ///< After them.
    int matches = 0;         ///< The landmarks that passed its gate, and so its stratum.
    int offspring = 1;       ///< Its copies after resampling, which then weigh the same.
    bool was_corrected = false;
    SharedList<Vec3f> trail;  ///< Its ancestors' positions and its own, one for each frame.
  };

  std::vector<Particle> particles;
  double effective_count = 0;  ///< N_eff, before resampling.
  double threshold = 0;        ///< Below this it resamples.
  bool resampled = false;
  /// Between this image (here) and the last (there). An outlier was removed before the homography.
  std::vector<PixelMatch> matches;

  std::size_t bytes() const {
    constexpr std::size_t kTrailEntry = 64;
    return sizeof(*this) + particles.size() * (sizeof(Particle) + kTrailEntry) +
           matches.size() * sizeof(PixelMatch);
  }
};

/// A state's part that holds each particle's own map. They are shared, and listed only on demand.
struct ParticleMaps {
  int count = 0;
  /// By the particle's place in that frame's report.
  std::function<std::vector<Landmark>(int)> map_of;

  std::size_t bytes() const { return sizeof(*this); }
};

}  // namespace slamscope
