#pragma once

#include "core/estimators/particle/homography.h"
#include "core/estimators/particle/map_change.h"
#include "core/filtering/reports/stage_recorder.h"
#include "core/model/particle_report.h"
#include "core/model/random.h"

namespace slamscope {

/// The Rao-Blackwellised filter of Słowak and Kaniewski (2023), from a given initial state.
class ParticleFilter {
 public:
  /// `time` is that of the initial state, and of the first frame.
  ParticleFilter(const Rig& rig, const InitialState& initial, Nanoseconds time,
                 const Random& random, int threads);

  /// For the first landmarks, which may come before the range finder's next reading.
  void assume_range(double range) { ground_.measure(range, mean_, *rig_.range_finder); }

  /// With `at_rest` the particles stay where they are.
  FrameReport step(const Frame& frame, const ParticleOptions& options, bool at_rest);

  /// The heaviest particle's own map.
  std::vector<Landmark> best_map() const { return catalogue_.map_of(particles_[leader_]); }
  StateView inspect() const;
  std::size_t bytes() const;

 private:
  /// What one frame's stages hand on to each other.
  struct Pass {
    const Frame& frame;
    const ParticleOptions& options;
    double seconds = 0;
    FrameReport report;
    StageRecorder stages;
    ParticleReport cloud;
    std::vector<Se3> before;                   ///< Each particle's pose at the last frame.
    std::vector<ParticleLandmarks> corrected;  ///< Each one's landmarks, after this frame's.
  };

  void draw_first_particles(const ParticleOptions& options);
  void predict(Pass& pass);
  void propose(Pass& pass);
  Matching match(Pass& pass);
  void weigh(Pass& pass, const Matching& matching);
  void manage_map(Pass& pass, const Matching& matching);
  void plan_resampling(Pass& pass);
  void resample(const ParticleOptions& options);
  void describe(Pass& pass);

  /// A particle's active landmarks with the woken ones, before this frame's correction.
  static ParticleLandmarks landmarks_of(const Particle& particle, const Matching& matching);
  ParticleFrame view_of(const Pass& pass) const;
  void inherit_uncertainty(const Pass& pass, const PoseEstimate& cloud);
  Random stream(const Pass& pass, int stage, int particle) const;
  void for_each_particle(int grain, const std::function<void(int)>& work) const;
  /// Adds the event if this trouble was not there at the last frame.
  static void announce(Pass& pass, std::string_view& trouble, std::string_view title,
                       std::string_view cause);

  Rig rig_;
  InitialState initial_;
  Random random_;
  int threads_;
  Nanoseconds time_;

  /// As the last report showed them. They are resampled at the start of the next frame.
  std::vector<Particle> particles_;
  std::vector<double> weights_;
  std::vector<int> parents_;  ///< Empty if that is not due.
  int leader_ = 0;
  Se3 mean_;
  Mat6 spread_;  ///< The covariance of the cloud about that.
  /// The cloud shares the map of a few ancestors, and this is how uncertain those were.
  Mat6 inherited_;

  Catalogue catalogue_;
  LandmarkMap map_;
  Ground ground_;
  std::shared_ptr<const Features> last_features_;
  double way_ = 0;
  std::optional<double> way_at_old_place_;
  std::string_view homography_trouble_;
  std::string_view weight_trouble_;
};

}  // namespace slamscope
